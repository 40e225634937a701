"""The names of the angles in the figure of ``log``."""

import re

import pytest

from test.support.command import run

pytest.importorskip("matplotlib")


def test_the_panels_are_named_by_axis_and_the_columns_by_order(tmp_path):
    table, figure = tmp_path / "poses.csv", tmp_path / "angles.svg"
    table.write_text("time,qx,qy,qz,qw\n0,0,0,0,1\n1,0.6,0,0,0.8\n")
    output = run("log", table, "--sequence", "syxz", "--plot", figure, "-o", tmp_path / "out.csv")
    assert output.status == 0
    assert re.findall(r"<!-- (\w+) \((?:deg|rad)\)", figure.read_text()) == ["pitch", "roll", "yaw"]
    assert "first" in (tmp_path / "out.csv").read_text().partition("\n")[0]
