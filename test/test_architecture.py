"""Imports run one way, only ``ros`` and ``viewers`` import ROS, and each library has one place."""

import ast
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest

import rot_bridge
from test.support.data import ROOT

WORDING = {"advice", "installing"}
DEFINITIONS = WORDING | {"rotation", "settings", "messages", "numpy"}
CORE = DEFINITIONS | {"continuity", "checks", "tf", "stream"}
LOG_LIBRARIES = {"charset_normalizer", "lz4", "matplotlib", "orjson", "pyulog", "rosbags", "tqdm"}
MAY_IMPORT = {
    "advice": set(),
    "installing": {"numpy"},
    "rotation": {"installing", "numpy"},
    "settings": {"advice", "rotation", "yaml"},
    "messages": {"advice", "rotation", "settings"},
    "continuity": DEFINITIONS,
    "checks": DEFINITIONS | {"continuity"},
    "tf": DEFINITIONS | {"continuity"},
    "stream": CORE,
    "api": CORE,
    "plots": {"rotation", "matplotlib"},
    "logs": CORE | LOG_LIBRARIES | {"plots", "yaml"},
    "__init__": {"rotation", "api"},
    "cli": CORE | {"api", "logs", "viewers"},
}
MAY_NOT_IMPORT = {
    "ros": LOG_LIBRARIES | {"viewers", "plots", "logs", "cli", "scipy"},
    "viewers": LOG_LIBRARIES - {"matplotlib"} | {"logs", "cli", "scipy"},
}
SOURCES = {
    path.relative_to(ROOT / "rot_bridge").with_suffix("").as_posix(): path.read_text()
    for path in (ROOT / "rot_bridge").rglob("*.py")
}


def imported_names(module):
    """The dotted names that a module imports, at any depth."""
    for node in ast.walk(ast.parse(SOURCES[module])):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "relative imports would hide from this check"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imports(module):
    """Our own layers and the third-party packages that a module imports."""
    names = imported_names(module)
    return {n.removeprefix("rot_bridge.").split(".")[0] for n in names} - sys.stdlib_module_names


@pytest.mark.parametrize("folder", sorted({name.rpartition("/")[0] for name in SOURCES} - {""}))
def test_within_a_folder_no_file_or_folder_imports_one_that_imports_it(folder):
    package, graph = f"rot_bridge.{folder.replace('/', '.')}.", TopologicalSorter()
    for module in SOURCES:
        if module.startswith(f"{folder}/"):
            part = module.removeprefix(f"{folder}/").split("/")[0]
            inside = (
                n.removeprefix(package) for n in imported_names(module) if n.startswith(package)
            )
            graph.add(part, *{name.split(".")[0] for name in inside} - {part})
    assert list(graph.static_order()), "a cycle raises, and names its members"


@pytest.mark.parametrize("module", SOURCES)
def test_imports_run_one_way(module):
    layer = module.split("/")[0]
    if layer in MAY_NOT_IMPORT:
        assert not imports(module) & MAY_NOT_IMPORT[layer]
    else:
        assert imports(module) <= MAY_IMPORT[layer] | {layer}


def test_package_xml_declares_all_that_the_node_and_echo_import():
    manifest = (ROOT / "package.xml").read_text()
    modules = [name for name in SOURCES if name.startswith(("ros/", "viewers/terminal/"))]
    ours = {name.split("/")[0] for name in SOURCES} | {"rot_bridge_msgs"}
    for package in set().union(*map(imports, modules)) - ours:
        assert f"depend>{package}<" in manifest or f"depend>python3-{package}<" in manifest


@pytest.mark.parametrize(
    ("text", "home"),
    [
        ('"transforms3d"', "rotation/via_transforms3d"),
        ("rclpy.event_handler", "ros/compat"),
        ("._parameter_overrides", "ros/compat"),
    ],
)
def test_one_module_talks_to_it(text, home):
    assert [module for module, source in SOURCES.items() if text in source] == [home]


def test_a_class_name_has_one_meaning():
    classes = (n for source in SOURCES.values() for n in ast.walk(ast.parse(source)))
    names = Counter(n.name.lstrip("_") for n in classes if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_the_public_library():
    assert rot_bridge.__all__ == ["EulerTracker", "compose", "convert", "invert", "rotate_vectors"]
