"""``--params-file``: whose part of the file is taken, and what wins over it."""

import pytest

from test.support.command import log
from test.support.data import ROOT, rpy

bags = pytest.importorskip("test.support.bags")

MOUNTED = "{ros__parameters: {degrees: yes, mount_rpy_deg: [180.0, 0.0, 0.0]}}"


@pytest.fixture
def run(tmp_path):
    """Read a bag of an upside-down IMU at a yaw of 30, and of a level one at 50."""
    poses = {"/r1/imu": rpy(180, 0, 30), "/r1/ins": rpy(yaw=50)}
    messages = [(t, topic, bags.imu(t, q)) for t in (1, 1.1, 1.2) for topic, q in poses.items()]
    bag, file = bags.write(tmp_path / "bag", messages), tmp_path / "robot.yaml"

    def run(text, *flags, path=bag, encoding="utf-8"):
        file.write_text(text, encoding)
        return log(path, "--params-file", file, *flags)

    return run


@pytest.mark.parametrize(
    "text",
    [
        f"/**: {MOUNTED}",
        f"tilt: {MOUNTED}",
        f"r1:\n  rot_bridge: {MOUNTED}",
        f"/r1/rot_bridge: {MOUNTED}\n/r2/rot_bridge: {MOUNTED}",
        f"ekf: {{ros__parameters: {{frequency: 30, gain: 2, degrees: 7}}}}\nrot_bridge: {MOUNTED}",
        "/**: {ros__parameters: {degrees: true, use_sim_time: true, executor: auto}}\n"
        "/r1/tilt: {ros__parameters: {overrides: {imu: {mount_rpy_deg: '180,0,0'}}}}",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_part_for_the_one_bridge_is_taken(run, text, encoding):
    result = run(text, "--topic", "/r1/imu", encoding=encoding)
    assert result.angles[0] == pytest.approx((0, 0, 30), abs=1e-9)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (f"/r1/tilt: {MOUNTED}\n/r2/tilt: {{ros__parameters: {{degrees: true}}}}", "/r2/tilt"),
        ("resolution: 0.05", "robot.yaml"),
        ("/**: {ros__parameters: {sequence: xxy}}", "xxy"),
        ("/**: [", "robot.yaml"),
        (
            "a: &a {x: 1}\n"
            + "".join(
                f"{b}: &{b} {{x: *{a}, y: *{a}, z: *{a}, w: *{a}}}\n"
                for a, b in zip("abcdefghijklmn", "bcdefghijklmno", strict=True)
            ),
            "aliases",
        ),
    ],
)
def test_a_file_that_is_unclear_is_refused(run, text, named):
    assert named in run(text, "--topic", "/r1/imu").refusal


def test_its_inputs_are_used_if_none_is_named_and_as_far_as_they_were_recorded(run):
    text = """/r1/rot_bridge:
      ros__parameters:
        topics: [error, absent]
        degrees: true
        overrides:
          error: {source: imu, mount_rpy_deg: [180.0, 0.0, 0.0], reference_topic: ins}
    """
    assert run(text).angles[0] == pytest.approx((0, 0, -20), abs=1e-9)
    assert run(text, "--topic", "/r1/ins").angles[0] == pytest.approx((0, 0, 50), abs=1e-9)
    flags = "--mount-rpy-deg", "180,0,5", "--override", "/r1/ins.mount_rpy_deg=0,0,0"
    assert run(text, *flags).angles[0] == pytest.approx((0, 0, -25), abs=1e-9)


def test_a_table_stands_for_its_one_input(run, tmp_path):
    table = tmp_path / "imu.csv"
    table.write_text(f"qx,qy,qz,qw\n{','.join(map(str, rpy(180, 0, 30)))}\n")
    text = "/**: {ros__parameters: {topics: imu, degrees: true, stamp_field: t, batch_ms: 5, "
    text += "overrides.imu: {field: q, mount_rpy_deg: '180,0,0'}}}"
    assert run(text, path=table).angles[0] == pytest.approx((0, 0, 30), abs=1e-9)


@pytest.mark.parametrize("release", ["0_2_0", "0_3_0", "0_4_0"])
def test_the_dump_of_a_release_still_reads_px4_with_w_first(release):
    bag = ROOT / "test" / "logs" / "samples" / "bags" / "px4_attitude.mcap"
    result = log(bag, "--params-file", ROOT / "test" / "released" / f"dump_{release}.yaml")
    assert result.angles[0] == pytest.approx((10, 20, 30), abs=1e-4)


def test_a_common_joint_zero_leaves_the_base_of_the_joint_alone_as_in_the_node(run):
    text = """/r1/rot_bridge:
      ros__parameters:
        topics: [ins, imu]
        degrees: true
        zero: joint
        overrides: {imu: {reference_topic: ins}}
    """
    last = {row[1]: [*map(float, row[2:])] for row in run(text).rows}
    assert last["/r1/ins"] == pytest.approx((0, 0, 50), abs=1e-9)
    assert last["/r1/imu"] == pytest.approx((0, 0, 0), abs=1e-9)
