import os
import re

import pytest

from test.support.command import COMMAND
from test.support.process import Process


def test_the_demo_flies_on_a_domain_of_its_own_and_ends_by_itself(tmp_path):
    pytest.importorskip("matplotlib")
    demo = Process([*COMMAND, "demo", "--plot", tmp_path / "demo.png"])
    assert demo.wait() == 0, demo.log
    assert re.search(r"DDS domain (\d+)", demo.log)[1] != os.environ["ROS_DOMAIN_ID"]

    def row(time):
        return [float(word) for word in re.search(rf"^ ?{time} s(.*)", demo.log, re.M)[1].split()]

    assert row(9.0) == pytest.approx([0, 0, -150, *[0, 720, 570] * 2], abs=1)
    by_default, smooth = row(14.0)[3:6], row(14.0)[6:]
    assert smooth == pytest.approx([0, 720, 570], abs=1)
    assert abs(by_default[0]) > 90 or abs(row(11.5)[3]) > 90, "the pass should show a swing"
    assert re.search(r"10\.0 +20\.0 +30\.0 +sxyz", demo.log)
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")
