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
    last = [float(word) for word in re.search(r" 9\.0 s(.*)", demo.log)[1].split()]
    assert last == pytest.approx([0, 0, -150, 0, 720, 570], abs=1)
    assert re.search(r"10\.0 +20\.0 +30\.0 +sxyz", demo.log)
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")
