"""Builds rot_bridge, and with it the interface package rot_bridge_msgs.

colcon does not look for packages inside a package, and pip knows nothing of ament. So build_ext
runs CMake on rot_bridge_msgs/, installs it to a staging folder, and hands the staged files to
setuptools as data files. Both tools then install them like any others.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import zlib
from importlib import metadata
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
    "lz4",
    "matplotlib",
    "orjson",
    "pyulog",
    "pyyaml",
    "rosbags>=0.11.9,<0.12",
    "tqdm",
]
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


def build_interfaces(scratch: Path) -> Path:
    """Build the interface packages, and return the folder in which they are staged."""
    env = dict(os.environ)
    python = f"python{sys.version_info.major}.{sys.version_info.minor}"
    options = [
        "--no-warn-unused-cli",
        "-DCMAKE_BUILD_TYPE=Release",
        "-DBUILD_TESTING=OFF",
        "-DCMAKE_SKIP_RPATH=ON",  # Humble installs one library with the build folder in its RPATH.
        f"-DPython3_EXECUTABLE={sys.executable}",
        f"-DPYTHON_EXECUTABLE={sys.executable}",  # Humble's name for it.
        f"-DPYTHON_INSTALL_DIR=lib/{python}/site-packages",
    ]
    ament = env.get("AMENT_PREFIX_PATH", "")
    if WHEELS is not None:
        ament = env["AMENT_PREFIX_PATH"] = str(Path(str(WHEELS.locate_file(""))).parents[2])
        env["PATH"] = os.pathsep.join([f"{ament}/bin", env["PATH"]])
        options.append(f"-DCMAKE_PROJECT_INCLUDE={ROOT / 'cmake' / 'ros_wheels.cmake'}")
    env["CMAKE_PREFIX_PATH"] = os.pathsep.join(filter(None, [ament, env.get("CMAKE_PREFIX_PATH")]))
    env.setdefault("CMAKE_BUILD_PARALLEL_LEVEL", str(min(os.cpu_count() or 1, 4)))

    build = scratch / cache_name(ament)
    # colcon's --symlink-install links to the staged files, and fails if they ever move.
    stage = scratch / "stage"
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
    return stage


def stage_launchers(stage: Path) -> None:
    """pip puts executables in bin/, but ros2 run and launch_ros look in lib/rot_bridge/."""
    folder = stage / "lib" / "rot_bridge"
    folder.mkdir()
    for name in EXECUTABLES:
        (folder / name).write_text(f'#!/bin/sh\nexec "$(dirname "$0")/../../bin/{name}" "$@"\n')
        (folder / name).chmod(0o755)


class BuildInterfaces(build_ext):
    """Adds the built interface package to the data files."""

    def run(self) -> None:
        """Build, unless there is no ROS at all: the library and the log reader need none."""
        if WHEELS is None and not os.environ.get("AMENT_PREFIX_PATH"):
            self.warn("found no ROS, so the node will not run; source ROS and build again")
            return
        stage = build_interfaces(Path(self.build_temp).resolve())
        if "bdist_wheel" in self.distribution.commands:
            stage_launchers(stage)
        self.distribution.data_files += [
            (str(path.parent.relative_to(stage)), [os.path.relpath(path)])
            for path in sorted(stage.rglob("*"))
            if path.is_file() and path.suffix != ".pyc"
        ]


class NativeDistribution(Distribution):
    """Makes setuptools run build_ext, and tag the wheel with its platform."""

    def has_ext_modules(self) -> bool:
        """The type support libraries of rot_bridge_msgs are native code."""
        return True


setup(
    name="rot_bridge",
    version=MANIFEST.findtext("version"),
    description=MANIFEST.findtext("description"),
    license=MANIFEST.findtext("license"),
    packages=find_packages(include=["rot_bridge", "rot_bridge.*"]),
    package_data={"rot_bridge": ["py.typed"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/rot_bridge"]),
        ("share/rot_bridge", ["package.xml"]),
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
