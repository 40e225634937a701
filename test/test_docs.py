"""The manual stays in step with the code."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from itertools import groupby
from operator import attrgetter

import pytest

from rot_bridge import api
from rot_bridge.messages.wire import LAYOUTS
from rot_bridge.settings.node import PARAMETERS
from test.support.command import COMMAND, run
from test.support.data import ROOT

PAGES = {path.name: path for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
REFERENCE = "".join(PAGES[f"{name}.md"].read_text() for name in ("node", "launch", "drivers"))


def ros_type(value):
    if isinstance(value, tuple):
        return f"{ros_type(value[0] if value else '')}[]"
    return {bool: "bool", float: "double", str: "string"}[type(value)]


def parameter_rows():
    for group, settings in groupby(PARAMETERS.values(), attrgetter("group")):
        yield f"| **{group}** | | | | |"
        for each in settings:
            change = "restarts" if each.restarts and each.live else "yes" if each.live else "no"
            value = f"{ros_type(each.default)} | `{each.default_text}`"
            yield f"| `{each.name}` | {value} | {change} | {each.meaning} |"


def test_the_parameter_table_is_made_from_the_definitions():
    section = PAGES["parameters.md"].read_text()
    assert re.findall(r"^\| (?:`|\*\*).*", section, re.M) == list(parameter_rows())


def test_the_reference_names_every_service_type_launch_file_and_diagnostic_value():
    source = "".join(path.read_text() for path in ROOT.glob("rot_bridge/ros/**/*.py"))
    health = (ROOT / "rot_bridge" / "stream" / "health.py").read_text()
    groups = [
        re.findall(r'"(~/\w+)"', source),
        [name.rpartition("/")[2] for name in LAYOUTS],
        [path.name for path in ROOT.glob("launch/*.launch.py")],
        re.findall(r'^ +\("(\w+)", ', health, re.M),
    ]
    assert all(groups)
    assert [name for group in groups for name in group if f"`{name}`" not in REFERENCE] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    page = PAGES[name]
    links = re.findall(r'(?:\]\(|src=")([^)#"]+)#?([^)"]*)', page.read_text())
    for path, anchor in links:
        assert (page.parent / path).exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in (page.parent / path).read_text().lower()


@pytest.mark.parametrize("name", ["README.md", "conventions.md"])
def test_examples(name):
    result = doctest.testfile(str(PAGES[name]), module_relative=False, encoding="utf-8")
    assert (result.failed, result.attempted > 0) == (0, True)
    (line,) = re.findall(r"^rot_bridge (convert .*)", PAGES[name].read_text(), re.M)
    assert len(run(*shlex.split(line)).out.split()) == 3


def test_docstring_examples():
    result = doctest.testmod(api)
    assert (result.failed, result.attempted > 0) == (0, True)


def test_the_build_is_pinned_alike_everywhere():
    pins = re.findall(r"ros-[\w-]+==[\d.]+", (ROOT / "requirements" / "kilted.txt").read_text())
    assert pins == re.findall(r"ros-[\w-]+==[\d.]+", (ROOT / "pyproject.toml").read_text())


def test_the_architecture_page_names_real_files():
    files = re.findall(r"`(\w+/[\w/]+\.py)`", PAGES["architecture.md"].read_text())
    assert files
    assert [file for file in files if not (ROOT / "rot_bridge" / file).exists()] == []


RECIPES = PAGES["recipes.md"].read_text()


@pytest.mark.parametrize("block", re.findall(r"```console\n(.*?)```", RECIPES, re.S))
def test_recipes(block, tmp_path):
    line = "\n".join(re.findall(r"^\$ (.*)", block, re.M))
    printed = re.sub(r"(?m)^\$ .*\n", "", block)
    (function,) = re.findall(r"```bash\n(.*?)```", RECIPES, re.S)
    script = f'rot_bridge() {{ {shlex.join(COMMAND)} "$@"; }}\n{function}{line}'
    run = subprocess.run(
        ["bash", "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert run.stdout == printed
