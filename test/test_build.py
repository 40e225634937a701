"""What setup.py hands to colcon and pip."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from test.support.data import ROOT

BUILD = """
import json, sys, setuptools
from distutils.core import run_setup
built = run_setup("setup.py", ["build_ext", "--build-temp", sys.argv[1]])
print(json.dumps([file for _, files in built.data_files for file in files]))
"""


def staged_files(scratch, **env):
    command = [sys.executable, "-c", BUILD, scratch]
    run = subprocess.run(
        command, cwd=ROOT, env=os.environ | env, capture_output=True, text=True, timeout=600
    )
    assert run.returncode == 0, run.stderr
    files = [(ROOT / file).resolve() for file in json.loads(run.stdout.splitlines()[-1])]
    return [file for file in files if scratch in file.parents]


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    pytest.importorskip("geometry_msgs", reason="needs ROS")
    scratch = tmp_path_factory.mktemp("build")
    files = staged_files(scratch)
    assert "Attitude.msg" in [file.name for file in files]
    return scratch, files


def test_no_build_path_is_left_in_the_installed_files(build):
    scratch, files = build
    paths = [scratch, ROOT / "rot_bridge_msgs", ROOT / "wheels"]
    if Path(sys.prefix, "share", "geometry_msgs").is_dir():  # pip builds on a temporary copy.
        paths.append(sys.prefix)
    assert [file for file in files if any(os.fsencode(p) in file.read_bytes() for p in paths)] == []


def test_sourcing_the_workspace_moves_nothing_that_colcon_links_to(build, tmp_path):
    scratch, files = build
    (cache,) = {each.parents[1] for each in scratch.glob("*/*/CMakeCache.txt")}
    assert not any(cache in file.parents for file in files), "its name depends on the environment"
    sourced = os.pathsep.join([str(tmp_path), os.environ.get("AMENT_PREFIX_PATH", sys.prefix)])
    assert staged_files(scratch, AMENT_PREFIX_PATH=sourced) == files
    assert {each.parents[1] for each in scratch.glob("*/*/CMakeCache.txt")} == {cache}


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


def test_the_manifests_and_the_changelog_agree_on_the_version():
    newest = re.search(r"^(\d\S+) \(", (ROOT / "CHANGELOG.rst").read_text(), re.M)[1]
    for folder in (ROOT, ROOT / "rot_bridge_msgs"):
        assert f"<version>{newest}</version>" in (folder / "package.xml").read_text()
