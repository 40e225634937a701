"""What setup.py hands to colcon and pip."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

import pytest
from packaging.requirements import Requirement

from test.support.data import ROOT

pytestmark = pytest.mark.xdist_group("build")

START_THE_NODE = """
import rot_bridge_msgs
from rot_bridge.ros import node
from rot_bridge.viewers.demo.isolation import isolate
from rot_bridge.ros.runtime import ros_context

isolate()
with ros_context([]):
    node.RotBridgeNode().destroy_node()
print(node.__file__, rot_bridge_msgs.__file__)
"""


def run(*command, **options):
    result = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=600, **options
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def run_sourced(workspace, *command):
    script = '[ ! -e install/setup.sh ] || . install/setup.sh; exec "$@"'
    return run("sh", "-c", script, "sh", *command, cwd=workspace)


def colcon_build(workspace, *flags):
    run_sourced(workspace, sys.executable, "-m", "colcon", "build", "--paths", ROOT, *flags)


def files_in(folder):
    return [file for file in folder.rglob("*") if file.is_file() and file.suffix != ".pyc"]


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    """Compiling takes long, so all tests share one build, and each leaves it a plain one."""
    pytest.importorskip("geometry_msgs", reason="needs ROS")
    pytest.importorskip("colcon_ros", reason="needs colcon")
    workspace = tmp_path_factory.mktemp("workspace")
    colcon_build(workspace)
    return workspace


def test_no_build_path_is_left_in_the_interface_packages(workspace):
    (stage,) = workspace.glob("build/rot_bridge/build/temp*/stage")
    files, paths = files_in(stage), [workspace, ROOT / "rot_bridge_msgs", ROOT / "wheels"]
    if Path(sys.prefix, "share", "geometry_msgs").is_dir():  # pip builds on a temporary copy.
        paths.append(sys.prefix)
    assert "Attitude.msg" in [file.name for file in files]
    assert [file for file in files if any(os.fsencode(p) in file.read_bytes() for p in paths)] == []


def test_the_plugins_description_is_where_the_manifest_tells_rqt_to_look(workspace):
    share = workspace / "install" / "rot_bridge" / "share" / "rot_bridge"
    export = ElementTree.parse(share / "package.xml").find("export/rqt_gui").get("plugin")
    plugin = ElementTree.parse(export.replace("${prefix}", str(share))).find("class")
    assert plugin.get("type") == "rot_bridge.viewers.plugin.AttitudePlugin"
    assert [label.text for label in plugin.iter("label")] == ["Visualization", "Attitude"]


def test_installing_as_a_step_of_its_own_installs_the_interfaces_too(workspace, tmp_path):
    """Debian's packaging does so, and names the build folder in this same way."""
    (tmp_path / ".pydistutils.cfg").write_text(
        f"[build]\nbuild_base={workspace}/build/rot_bridge/build\n[egg_info]\negg_base={tmp_path}\n"
    )
    command = "setup.py", "install", "--skip-build", "--root", tmp_path / "root"
    run(sys.executable, *command, cwd=ROOT, env=os.environ | {"HOME": str(tmp_path)})
    names = {file.name for file in files_in(tmp_path / "root")}
    assert {"Attitude.msg", "_attitude.py", "librot_bridge_msgs__rosidl_generator_c.so"} <= names


@pytest.mark.skipif(
    int(version("setuptools").partition(".")[0]) >= 80,
    reason="from setuptools 80 on, colcon copies where it is asked to link",
)
def test_colcons_modes_follow_one_another_in_a_sourced_workspace(workspace):
    installed = workspace / "install" / "rot_bridge"
    caches = set(workspace.rglob("CMakeCache.txt"))
    for flags in (["--symlink-install"], ["--symlink-install"], []):
        colcon_build(workspace, *flags)
        definition = installed / "share" / "rot_bridge_msgs" / "msg" / "Attitude.msg"
        assert (definition.is_file(), definition.is_symlink()) == (True, bool(flags))
        modules = run_sourced(workspace, sys.executable, "-c", START_THE_NODE).splitlines()[-1]
        assert [workspace in Path(each).parents for each in modules.split()] == [True, True]
        assert "usage" in run_sourced(workspace, installed / "lib/rot_bridge/rot_bridge_node", "-h")
    assert set(workspace.rglob("CMakeCache.txt")) == caches, "sourcing made it compile again"


@pytest.mark.parametrize(
    ("python", "system", "machine", "has_wheels"),
    [
        ("3.10", "linux", "x86_64", True),
        ("3.14", "linux", "x86_64", True),
        ("3.15", "linux", "x86_64", False),
        ("3.12", "linux", "aarch64", False),
        ("3.12", "darwin", "x86_64", False),
    ],
)
def test_pip_asks_for_ros_wheels_only_where_they_exist(python, system, machine, has_wheels):
    lines = re.findall(r'"(ros-.*)"', (ROOT / "pyproject.toml").read_text())
    platform = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    assert {Requirement(line).marker.evaluate(platform) for line in lines} == {has_wheels}


@pytest.fixture
def sources(tmp_path):
    """A copy of what is needed to install and to release."""
    folder = tmp_path / "sources"
    for name in ("rot_bridge", "rot_bridge_msgs", "launch", "config", "resource"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.py", "setup.cfg", "package.xml", "CHANGELOG.rst"):
        shutil.copy(ROOT / name, folder)
    return folder


def test_with_no_ros_wheels_and_a_sourced_ros_pip_installs_the_commands(sources, tmp_path):
    """As in pip's isolated build on ARM, the variable is set but ROS cannot be imported."""
    pytest.importorskip("pip")
    venv.create(tmp_path / "venv", symlinks=True)
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    for name in ("pip", "setuptools", "_distutils_hack", "numpy", "transforms3d"):
        for each in Path(sysconfig.get_path("purelib")).glob(f"{name}*"):
            (packages / each.name).symlink_to(each)
    programs = tmp_path / "venv" / "bin"
    options = {"cwd": tmp_path, "env": {"PATH": os.defpath, "AMENT_PREFIX_PATH": sys.prefix}}
    flags = "--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir"
    run(programs / "python", "-m", "pip", "install", *flags, sources, **options)
    angles = run(programs / "rot_bridge", "convert", "quat", "rpy", 0, 0, 1, 0, **options)
    assert [float(each) for each in angles.split()] == pytest.approx([0, 0, 3.14159], abs=1e-5)
    assert run(programs / "rot_bridge", "--version", **options).split()[-1] in versions(ROOT)


def versions(folder):
    """Those of the manifest, of setup.py, and of the changelog's newest release."""
    patterns = {
        "package.xml": "<version>(.*)</version>",
        "setup.py": 'version="(.*)",',
        "CHANGELOG.rst": r"(?m)^(\d\S+) \(",
    }
    return {re.search(each, (folder / name).read_text())[1] for name, each in patterns.items()}


def test_catkin_prepare_release_bumps_the_version(sources, tmp_path):
    pytest.importorskip("catkin_pkg")
    title = "=======\nChanges\n=======\n"
    (sources / "CHANGELOG.rst").write_text(f"{title}\nForthcoming\n-----------\n* A change.\n")
    (tmp_path / ".gitconfig").write_text("[user]\nname = test\nemail = test@example.org\n")
    options = {"cwd": sources, "env": os.environ | {"HOME": str(tmp_path)}}
    for command in ("init", "add .", "commit -m start"):
        run("git", *command.split(), **options)
    release = "from catkin_pkg.cli.prepare_release import main; main()"
    run(sys.executable, "-c", release, "--version", "9.8.7", "--no-push", "-y", **options)
    assert versions(sources) == {"9.8.7"}


def test_every_file_agrees_on_the_version():
    """catkin_prepare_release does not look inside a package, so bump rot_bridge_msgs by hand."""
    interfaces = ElementTree.parse(ROOT / "rot_bridge_msgs" / "package.xml")
    assert versions(ROOT) == {interfaces.findtext("version")}
