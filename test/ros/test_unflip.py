import pytest

from test.support.motion import HALF_LOOP_AND_HALF_ROLL
from test.support.robot import imu


def test_the_cure_that_the_diagnostics_name_works_while_the_node_runs(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    path = HALF_LOOP_AND_HALF_ROLL[::10]
    for n, q in enumerate(path):
        angles = sensor.angles(imu(q, 100 + n / 10))
    assert angles[:2] == pytest.approx((180, 180))
    robot.status("unflip_after_s:=1")
    assert robot.set(unflip_after_s=1.0).successful
    rolls = [sensor.angles(imu(path[-1], 104 + n / 10))[0] for n in range(12)]
    assert rolls == pytest.approx([180] * 10 + [0] * 2, abs=1e-9)
    robot.wait_for_log("unflipped")
    robot.status("receiving", unflips="1")
