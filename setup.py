"""Builds rot_bridge, and with it the interface package rot_bridge_msgs.

colcon does not look for packages inside a package, and pip knows nothing of ament. So build_ext
runs CMake on rot_bridge_msgs/ and installs it to a staging folder. From there its Python package
goes the way of an extension module, and the rest go as data files. The Python files cannot be data
files too: colcon would delete them twice on changing to --symlink-install, and fail.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import zlib
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Distribution, find_packages, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
MANIFEST = ElementTree.parse(ROOT / "package.xml")
EXECUTABLES = {
    "rot_bridge": "rot_bridge.cli:main",
    "rot_bridge_node": "rot_bridge.ros.main:main",
}
LOGS_EXTRA = [
    "backports.zstd; python_version < '3.14'",
    "charset-normalizer>=3.5.3",
    "lz4",
    "matplotlib",
    "orjson",
    "pyulog",
    "pyyaml",
    "rosbags>=0.11.9,<0.12",
    "tqdm",
]
PYTHON_FOLDER = f"lib/python{sysconfig.get_python_version()}/site-packages"
RCLPY_FOR_MESSAGES = {"5.5.1": "9.1.2", "5.3.6": "7.1.6"}  # The wheels of Kilted and of Jazzy.

try:
    WHEELS: metadata.Distribution | None = metadata.distribution("ros-geometry-msgs")
except metadata.PackageNotFoundError:
    WHEELS = None  # A real ROS installation, or a platform that has no ROS wheels.


def ros_requirements() -> list[str]:
    """Built against the ROS wheels, we need the same ones to run. Otherwise rosdep sees to ROS."""
    if WHEELS is None:
        return []
    messages = ("geometry-msgs", "sensor-msgs", "nav-msgs", "diagnostic-msgs", "std-srvs")
    return [
        f"ros-rclpy[fastrtps]=={RCLPY_FOR_MESSAGES[WHEELS.version]}",
        *(f"ros-{name}=={WHEELS.version}" for name in messages),
    ]


def interface_packages() -> list[Path]:
    """Ours; and on the wheels, unless they have gained it, the one message that we need of TF."""
    installed = [*sys.path, sysconfig.get_path("purelib")]  # pip hides the latter while it builds.
    has_tf = WHEELS is None or any(metadata.distributions(name="ros-tf2-msgs", path=installed))
    return [ROOT / "rot_bridge_msgs", *([] if has_tf else [ROOT / "wheels" / "tf2_msgs"])]


def cache_name(ament_prefix_path: str) -> str:
    """CMake's cache belongs to one ROS and one Python, whatever workspaces are sourced on top."""
    prefixes = ament_prefix_path.split(os.pathsep)
    ros = [prefix for prefix in prefixes if Path(prefix, "share", "geometry_msgs").is_dir()]
    return f"msgs-{zlib.crc32(repr([*ros, sys.executable]).encode()):08x}"


def files_in(folder: Path) -> list[Path]:
    """All at any depth, except for bytecode."""
    return [path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix != ".pyc"]


def build_interfaces(stage: Path) -> None:
    """Build the interface packages beside this folder, and install them into it."""
    env = dict(os.environ)
    options = [
        "--no-warn-unused-cli",
        "-DCMAKE_BUILD_TYPE=Release",
        "-DBUILD_TESTING=OFF",
        "-DCMAKE_SKIP_RPATH=ON",  # Humble installs one library with the build folder in its RPATH.
        f"-DPython3_EXECUTABLE={sys.executable}",
        f"-DPYTHON_EXECUTABLE={sys.executable}",  # Humble's name for it.
        f"-DPYTHON_INSTALL_DIR={PYTHON_FOLDER}",
    ]
    ament = env.get("AMENT_PREFIX_PATH", "")
    if WHEELS is not None:
        ament = env["AMENT_PREFIX_PATH"] = str(Path(str(WHEELS.locate_file(""))).parents[2])
        env["PATH"] = os.pathsep.join([f"{ament}/bin", env["PATH"]])
        options.append(f"-DCMAKE_PROJECT_INCLUDE={ROOT / 'cmake' / 'ros_wheels.cmake'}")
    env["CMAKE_PREFIX_PATH"] = os.pathsep.join(filter(None, [ament, env.get("CMAKE_PREFIX_PATH")]))
    env.setdefault("CMAKE_BUILD_PARALLEL_LEVEL", str(min(os.cpu_count() or 1, 4)))

    build = stage.with_name(cache_name(ament))
    shutil.rmtree(stage, ignore_errors=True)
    for package in interface_packages():
        folder = str(build / package.name)
        for arguments in (
            ["-S", str(package), "-B", folder, *options],
            ["--build", folder],
            # Given any earlier, the prefix would be written into the installed scripts.
            ["--install", folder, "--prefix", str(stage)],
        ):
            subprocess.run(["cmake", *arguments], env=env, check=True)
    for record in stage.glob("share/ament_index/resource_index/parent_prefix_path/*"):
        record.write_text("")  # It lists the prefixes of this build, such as pip's temporary one.


def stage_launchers(stage: Path) -> None:
    """pip puts executables in bin/, but ros2 run and launch_ros look in lib/rot_bridge/."""
    folder = stage / "lib" / "rot_bridge"
    folder.mkdir()
    for name in EXECUTABLES:
        (folder / name).write_text(f'#!/bin/sh\nexec "$(dirname "$0")/../../bin/{name}" "$@"\n')
        (folder / name).chmod(0o755)


class BuildInterfaces(build_ext):
    """Builds the interface packages. Their Python parts are this command's output."""

    @property
    def stage(self) -> Path:
        """It must never move, since colcon's --symlink-install links to the files in it."""
        return Path(self.build_temp, "stage").resolve()

    def run(self) -> None:
        """Build, unless ROS is out of reach: the library and the log reader need none."""
        # pip's isolated build keeps the variable of a sourced ROS, but hides its Python packages.
        is_sourced = os.environ.get("AMENT_PREFIX_PATH") and find_spec("ament_package")
        if WHEELS is None and not is_sourced:
            self.warn("found no ROS, so the node will not run; source ROS and build with colcon")
            return
        build_interfaces(self.stage)
        if "bdist_wheel" in self.distribution.commands:
            stage_launchers(self.stage)
        for package in self._python_packages():
            if not self.inplace:
                self.copy_tree(str(package), str(Path(self.build_lib, package.name)))
            elif Path.cwd() != ROOT:  # colcon's build folder. Among the sources, the name is taken.
                Path(package.name).unlink(missing_ok=True)
                Path(package.name).symlink_to(package)

    def get_outputs(self) -> list[str]:
        """Return the files of the Python packages, for the record of what was installed."""
        return [
            str(Path(self.build_lib, file.relative_to(package.parent)))
            for package in self._python_packages()
            for file in files_in(package)
        ]

    def data_files(self) -> list[tuple[str, list[str]]]:
        """Return the rest of what is staged, whether by this run of setup.py or an earlier one."""
        return [
            (str(file.parent.relative_to(self.stage)), [os.path.relpath(file)])
            for file in files_in(self.stage)
            if self.stage / PYTHON_FOLDER not in file.parents
        ]

    def _python_packages(self) -> list[Path]:
        return [file.parent for file in (self.stage / PYTHON_FOLDER).glob("*/__init__.py")]


class NativeDistribution(Distribution):
    """Makes setuptools run build_ext, install all that it staged, and tag the wheel's platform."""

    def has_ext_modules(self) -> bool:
        """The type support libraries of rot_bridge_msgs are native code."""
        return True

    def run_command(self, command: str) -> None:
        """Add the staged files just before data files are copied, or linked by colcon."""
        if command in ("install_data", "symlink_data") and not self.have_run.get(command):
            builder = self.get_command_obj("build_ext")
            builder.ensure_finalized()
            self.data_files += builder.data_files()
        super().run_command(command)


setup(
    name="rot_bridge",
    version="0.5.0",  # catkin_prepare_release can bump only a literal.
    description=MANIFEST.findtext("description"),
    license=MANIFEST.findtext("license"),
    packages=find_packages(include=["rot_bridge", "rot_bridge.*"]),
    package_data={"rot_bridge": ["py.typed"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/rot_bridge"]),
        ("share/rot_bridge", ["package.xml", "resource/plugin.xml"]),
        ("share/rot_bridge/launch", sorted(map(str, Path("launch").glob("*.launch.py")))),
        ("share/rot_bridge/config", sorted(map(str, Path("config").glob("*.yaml")))),
    ],
    python_requires=">=3.10",
    install_requires=["numpy>=1.21", "transforms3d", *ros_requirements()],
    extras_require={"logs": LOGS_EXTRA, "test": ["pytest"]},
    entry_points={"console_scripts": [f"{name} = {main}" for name, main in EXECUTABLES.items()]},
    cmdclass={"build_ext": BuildInterfaces},
    distclass=NativeDistribution,
    zip_safe=False,
)
