import os
import re
import sys

import pytest
from rclpy.utilities import get_rmw_implementation_identifier

from rot_bridge.viewers.demo.isolation import describe_isolation
from test.support.command import COMMAND
from test.support.data import ROOT
from test.support.process import Process
from test.support.robot import IS_ZENOH


def test_the_demo_flies_on_a_domain_of_its_own_and_ends_by_itself(tmp_path):
    pytest.importorskip("matplotlib")
    demo = Process([*COMMAND, "demo", "--plot", tmp_path / "demo.png"])
    assert demo.wait() == 0, demo.log
    assert re.search(r"with ROS_DOMAIN_ID=(\d+)", demo.log)[1] != os.environ["ROS_DOMAIN_ID"]
    assert ("may reach other machines" if IS_ZENOH else "this machine only") in demo.log

    def row(time):
        return [float(word) for word in re.search(rf"^ ?{time} s(.*)", demo.log, re.M)[1].split()]

    assert row(9.0) == pytest.approx([0, 0, -150, *[0, 720, 570] * 2], abs=1)
    by_default, smooth = row(14.0)[3:6], row(14.0)[6:]
    assert smooth == pytest.approx([0, 720, 570], abs=1)
    assert abs(by_default[0]) > 90 or abs(row(11.5)[3]) > 90, "the pass should show a swing"
    assert re.search(r"10\.0 +20\.0 +30\.0 +sxyz", demo.log)
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")


ISOLATE = "from rot_bridge.viewers.demo.isolation import isolate; isolate()"


def test_no_variable_that_names_peers_survives():
    names = [
        "CYCLONEDDS_URI",
        "FASTDDS_ENVIRONMENT_FILE",
        "RMW_CONNEXT_INITIAL_PEERS",
        "ROS_STATIC_PEERS",
    ]
    code = f"{ISOLATE}; import os; print(os.environ.keys() & {names})"
    check = Process([sys.executable, "-c", code], env=os.environ | dict.fromkeys(names, "x"))
    assert (check.wait(), check.log) == (0, "set()\n")


def test_fast_dds_reads_no_profile_from_the_working_folder(tmp_path):
    if "fastrtps" not in get_rmw_implementation_identifier():
        pytest.skip("needs Fast DDS")
    for name in ("DEFAULT_FASTDDS_PROFILES.xml", "DEFAULT_FASTRTPS_PROFILES.xml"):
        (tmp_path / name).write_text("<profiles><nonsense/></profiles>")  # It names no peer.
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), *sys.path])}
    env.pop("SKIP_DEFAULT_XML_FILE", None)

    def reads_it(first):
        code = f"{first}; import rclpy; rclpy.init(); rclpy.create_node('n').destroy_node()"
        node = Process([sys.executable, "-c", code], cwd=tmp_path, env=env)
        assert node.wait() == 0, node.log
        return "XMLPARSER" in node.log

    assert (reads_it("pass"), reads_it(ISOLATE)) == (True, False)


@pytest.mark.parametrize(
    ("middleware", "confined"),
    [
        ("rmw_fastrtps_cpp", True),
        ("rmw_cyclonedds_cpp", True),
        ("rmw_zenoh_cpp", False),
        ("rmw_connextdds", False),
    ],
)
def test_the_demo_promises_only_what_the_middleware_keeps(middleware, confined):
    notice = describe_isolation(57, middleware)
    assert "ROS_DOMAIN_ID=57" in notice
    assert ("this machine only" in notice) == confined
    assert (f"{middleware} may reach other machines" in notice) != confined
