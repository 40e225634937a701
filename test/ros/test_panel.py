"""The plugin's widget, on real Qt off screen, against a real bridge."""

import gc
import signal
import time
from contextlib import contextmanager
from itertools import count

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import Vector3
from rot_bridge_msgs.msg import Attitude
from sensor_msgs.msg import Imu

from test.support.data import ROOT, rpy
from test.support.faults import keep_sending_ned
from test.support.healthy import start_healthy_robot
from test.support.process import node_command
from test.support.qt import Qt, application, as_shown, brightness
from test.support.robot import imu

# isort: split
from rot_bridge.viewers.panel.horizon import GROUND, SKY
from rot_bridge.viewers.panel.trace import ANGLES, RESTART, TIME
from rot_bridge.viewers.panel.widget import AttitudeWidget

TICKED, UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


@contextmanager
def opened():
    application()
    widget = AttitudeWidget()
    widget.resize(1200, 680)
    widget.show()
    try:
        yield widget
    finally:
        widget.shut_down()
        widget.close()


@pytest.fixture
def panel(robot):
    """Its events are handled whenever the robot waits."""
    with opened() as widget:
        robot.node.create_timer(0.01, lambda: application().processEvents())
        yield widget
    gc.collect()  # Qt's objects must go in this thread.


class Body:
    """Sends one pose after another on stamps of its own, and waits until the panel has each."""

    def __init__(self, robot, panel, topic="imu/data"):
        self._robot, self._sensor, self._stamps = robot, robot.sensor(topic), count(10, 0.1)
        name = robot.node.resolve_topic_name(f"{topic}_attitude")
        robot.wait(lambda: name in panel.table.rows and panel.feed.channels[name].axes)
        self.row = panel.table.rows[name]
        for row in panel.table.rows.values():  # An earlier test's bridge may linger in the graph.
            is_ours = row.channel.name.startswith(robot.namespace)
            row.setCheckState(0, TICKED if is_ours else UNTICKED)
        panel.table.setCurrentItem(self.row)
        robot.sync()

    def take(self, *poses, stamp_s=None):
        for pose in poses:
            message = imu(rpy(*pose), stamp_s or next(self._stamps))
            self._sensor.publisher.publish(message)
        channel = self.row.channel
        self._robot.wait(lambda: channel.latest and channel.latest.header == message.header)

    @property
    def numbers(self):
        return [self.row.text(column) for column in range(1, 5)]


def painted(panel):
    """The rows that are on the chart, for each curve."""
    strip = panel.chart.panels[0].strip
    return [curve.trace.since(-np.inf) for curve in strip.curves]


def curves(panel, index):
    return [np.degrees(rows[:, ANGLES][:, index]) for rows in painted(panel)]


def limits(panel, index):
    scale = panel.chart.panels[index].strip.scale
    return np.degrees([scale.bottom, scale.top])


def ends_at(panel, index, *values):
    ends = [each[-1] for each in curves(panel, index) if len(each)]
    return ends == pytest.approx(values, abs=1e-6)


def labels(panel):
    return [each.label.partition("\n")[0] for each in panel.chart.panels]


def test_it_says_what_to_do_until_a_bridge_comes_and_then_draws_each_ticked_input(robot, panel):
    robot.wait(lambda: "ros2 launch rot_bridge bridge.launch.py" in panel.advice.text())
    assert not panel.zero.isEnabled()
    robot.start_bridge(topics="a,b")
    first, second = Body(robot, panel, "a"), Body(robot, panel, "b")
    first.take(*[(1, 2, yaw) for yaw in range(0, 721, 60)])
    second.take((1.5, 2.5, 30))
    robot.wait(lambda: ends_at(panel, 2, 720, 30))
    assert curves(panel, 2)[0] == pytest.approx(range(0, 721, 60))
    assert labels(panel) == ["roll (deg)", "pitch (deg)", "yaw (deg)"]
    assert first.numbers == ["1.0°", "2.0°", "720.0°", "90.0°"]
    assert (np.ptp(limits(panel, 0)) < 2, limits(panel, 2)[1] > 720) == (True, True)
    first.row.setCheckState(0, UNTICKED)
    robot.wait(lambda: ends_at(panel, 2, 30))
    assert np.ptp(limits(panel, 2)) < 2


def test_an_angle_of_many_turns_is_shown_with_every_digit(robot, panel):
    robot.start_bridge()
    body = Body(robot, panel)
    body.take(*[(0, 0, -80 * step) for step in range(131)])
    robot.wait(lambda: body.numbers[2] == "-10400.0°")
    robot.wait(lambda: panel.table.columnWidth(3) >= panel.table.sizeHintForColumn(3))


def test_it_follows_the_unit_the_sequence_a_loop_and_the_lock(robot, panel):
    robot.start_bridge()
    body = Body(robot, panel)
    body.take((10, 20, 170), (10, 20, 200))
    assert robot.set(degrees=False).successful
    body.take((10, 20, 210))
    robot.wait(lambda: labels(panel)[2] == "yaw (rad)")
    assert curves(panel, 2)[0] == pytest.approx([170, 200, 210])
    assert "3.2" in panel.chart.panels[2].angle_ticks.values()

    assert robot.set(degrees=True, sequence="ypr").successful
    body.take((10, 20, 170), (10, 20, 220))
    body.take((10, 20, 220), stamp_s=1)
    robot.wait(lambda: labels(panel)[0] == "yaw (deg)" and ends_at(panel, 0, -140))
    (rows,), (yaw,) = painted(panel), curves(panel, 0)
    time = rows[:, TIME]
    assert yaw == pytest.approx([170, 220, np.nan, -140], nan_ok=True)
    assert min(np.diff(time)) >= 0
    assert time[1] - time[0] == pytest.approx(0.1), "by the stamps, not by the time of arrival"
    assert yaw[rows[:, RESTART] > 0] == pytest.approx([-140])
    assert brightness(panel.chart.panels[0].strip.paper).min() < 30, "only the ring is black"

    def is_shaded():
        paper = panel.chart.panels[1].strip.paper
        return brightness(paper.copy(0, 0, paper.width(), 1)).min() < 250

    assert not is_shaded()
    body.take((0, 88, 220), stamp_s=1.1)
    robot.wait(is_shaded)


def colours(panel):
    """What the horizon shows to the left, right, top and bottom of its centre."""
    picture, names = panel.horizon.grab().toImage(), {SKY: "sky", GROUND: "ground"}
    x, y, radius = picture.width() / 2, picture.height() / 2, min(picture.width(), picture.height())
    places = [(-0.3, -0.04), (0.3, -0.04), (-0.3, 0.04), (0.3, 0.04)]
    pixels = (picture.pixelColor(int(x + a * radius), int(y + b * radius)) for a, b in places)
    return [names.get(each.name()) for each in pixels]


@pytest.mark.parametrize("axes", ["enu_flu", "ned_frd", "optical"])
def test_the_horizon_is_the_right_way_up_in_any_axes(robot, panel, axes):
    robot.start_bridge(output_frames=axes)
    body = Body(robot, panel)
    for pose, seen, corners in [
        ((0, 0, 90), (0, 0, 0), ["sky", "sky", "ground", "ground"]),
        ((30, 0, 0), (30, 0, 90), ["sky", "ground", "sky", "ground"]),  # The right side is down.
        ((0, -20, 180), (0, 20, 270), ["sky"] * 4),  # In ROS's axes, that is nose up.
    ]:
        body.take(pose)
        robot.wait(lambda seen=seen: panel.horizon.attitude == pytest.approx(seen, abs=1e-6))
        assert colours(panel) == corners
    for text in (body.row.text(0), panel.caption.text()):
        assert (axes in text) == (axes != "enu_flu"), "only axes that are not ROS's are named"


def test_pause_reset_zero_and_clear(robot, panel):
    bridge = robot.start_bridge(topics="a,b")
    body, other = Body(robot, panel, "a"), Body(robot, panel, "b")
    other.take((0, 0, 50))
    other.row.setCheckState(0, UNTICKED)
    body.take((4, 5, 170), (4, 5, 200))
    robot.wait(lambda: ends_at(panel, 2, 200))

    panel.pause.click()
    body.take((4, 5, 210))
    assert (ends_at(panel, 2, 200), body.numbers[2]) == (True, "200.0°")
    panel.pause.click()
    robot.wait(lambda: ends_at(panel, 2, 210))

    panel.reset.click()
    robot.wait(lambda: "back to the principal angles" in panel.advice.text())
    body.take((4, 5, 210))
    robot.wait(lambda: ends_at(panel, 2, -150))

    panel.zero.click()
    robot.wait(lambda: "zeroed (both)" in panel.advice.text())
    body.take((4, 5, 210))
    other.take((0, 0, 50))
    robot.wait(lambda: body.numbers[:3] == ["0.0°"] * 3)
    assert other.numbers[2] == "50.0°"

    panel.clear.click()
    robot.wait(lambda: "cleared" in panel.advice.text())
    body.take((4, 5, 210))
    robot.wait(lambda: body.numbers[:3] == ["4.0°", "5.0°", "-150.0°"])
    (rows,), (yaw,) = painted(panel), curves(panel, 2)
    assert yaw[-5:] == pytest.approx([-150, np.nan, 0, np.nan, -150], nan_ok=True, abs=1e-6)
    assert yaw[rows[:, RESTART] > 0] == pytest.approx([-150, 0, -150], abs=1e-6)

    bridge.send(signal.SIGSTOP)
    try:
        panel.zero.click()
        robot.wait(lambda: "gave no answer" in panel.advice.text())
    finally:
        bridge.send(signal.SIGCONT)


def test_no_line_joins_the_two_sides_of_a_zero_while_messages_keep_coming(robot, panel):
    robot.start_bridge()
    body = Body(robot, panel)
    publisher = robot.publisher(Imu, "imu/data")
    robot.node.create_timer(0.005, lambda: publisher.publish(imu(rpy(yaw=10))))
    for button, yaw in [(None, 10), *[(panel.zero, 0), (panel.clear, 10)] * 3]:
        if button:
            button.click()
        robot.wait(lambda yaw=yaw: ends_at(panel, 2, yaw))
    (rows,), (yaw,) = painted(panel), curves(panel, 2)
    assert yaw[rows[:, RESTART] > 0] == pytest.approx([0, 10] * 3, abs=1e-6)
    assert np.nanmax(np.abs(np.diff(yaw))) < 1e-6
    assert body.numbers[2] == "10.0°"


def is_grey(panel, row):
    return row.foreground(1).style() != Qt.BrushStyle.NoBrush and "sky" not in colours(panel)


def test_a_killed_node_is_greyed_and_stays_until_it_is_back(robot, panel):
    def start(topic):
        names = "-r", f"__ns:={robot.namespace}", "-r", f"__node:={topic}"
        return robot.run(node_command(*names, topics=topic, degrees=True))

    robot.start_bridge(topics="other")
    other = Body(robot, panel, "other")
    other.take((0, 0, 0))
    node, body = start("imu"), Body(robot, panel, "imu")
    body.take((30, 0, 39), (30, 0, 40))
    robot.wait(lambda: body.numbers[2] == "40.0°")
    assert not is_grey(panel, body.row)

    node.stop(signal.SIGKILL)
    killed_at = time.monotonic()
    robot.wait(lambda: time.monotonic() - killed_at > 1.9)
    shown = panel.chart.grab().toImage()
    robot.wait(lambda: panel.chart.grab().toImage() != shown)  # The next frame: the axis runs on.
    assert is_grey(panel, body.row)
    robot.wait(lambda: "4 s" in body.row.text(0) and "4 s" in panel.caption.text())
    assert panel.feed.now_s - body.row.channel.trace.time_s > 2
    assert (panel.table.currentItem(), body.numbers[2]) == (body.row, "40.0°")
    assert panel.horizon.attitude == pytest.approx((30, 0, 50))

    start("imu")
    publisher = robot.publisher(Imu, "imu")
    robot.node.create_timer(0.05, lambda: publisher.publish(imu(rpy(30, 0, 60))))
    robot.wait(lambda: ends_at(panel, 2, 60, 0) and not is_grey(panel, body.row))
    assert curves(panel, 2)[0][:4] == pytest.approx([39, 40, np.nan, 60], nan_ok=True)
    panel.zero.click()  # The graph may still list the killed node.
    robot.wait(lambda: body.numbers[2] == "0.0°")


def test_an_input_that_stops_is_greyed_and_the_axis_waits_for_it(robot, panel):
    """As when a simulation is paused."""
    robot.start_bridge()
    body = Body(robot, panel)
    body.take((0, 0, 10), (0, 0, 20))
    robot.wait(lambda: "s ago" in body.row.text(0) and is_grey(panel, body.row))
    assert panel.feed.now_s == body.row.channel.trace.time_s


def test_the_row_of_a_node_that_has_ended_goes_once_it_is_not_watched(robot, panel):
    bridge = robot.start_bridge(topics="a,b")
    first, second = Body(robot, panel, "a"), Body(robot, panel, "b")
    first.row.set_ticked(False)
    bridge.stop()
    robot.wait(lambda: first.row not in panel.table.rows.values())
    assert second.row in panel.table.rows.values()


def test_it_shows_by_how_much_held_angles_are_off(robot, panel):
    robot.start_bridge("--params-file", ROOT / "config" / "plot.yaml", max_rate_hz=0)
    body = Body(robot, panel)
    body.take((0, 80, 0), (0, 90, 0), (90, 88, 90))  # Two degrees to the side of the pole.
    robot.wait(lambda: "2.0° off" in body.row.text(0) and "2.0° off" in panel.caption.text())
    assert body.numbers[0] == "0.0°"
    body.take((0, 40, 0))
    robot.wait(lambda: "off" not in body.row.text(0) + panel.caption.text())


@pytest.mark.parametrize(
    ("sequence", "names"), [("syxz", "pitch roll yaw"), ("rzxz", "first second third")]
)
def test_angles_are_named_after_their_axes(robot, panel, sequence, names):
    robot.start_bridge(sequence=sequence)
    Body(robot, panel).take((10, 20, 30))
    robot.wait(lambda: labels(panel) == [f"{name} (deg)" for name in names.split()])
    assert [panel.table.headerItem().text(column) for column in (1, 2, 3)] == names.split()


def test_the_smallest_window_shows_the_names(robot, panel):
    robot.start_bridge(topics="mavros/local_position/pose")
    body = Body(robot, panel, "mavros/local_position/pose")
    body.take((0, 0, 0))
    panel.resize(600, 450)  # rqt's first size.
    robot.wait(lambda: body.numbers[0] and panel.width() < 1200)
    robot.wait(lambda: panel.table.columnWidth(0) >= panel.table.sizeHintForColumn(0))


def test_a_tooltip_and_a_doubt_show_the_text_as_it_is(robot, panel):
    topic, text = f"{robot.namespace}/fake_attitude", "the driver's fault"
    angles = robot.node.create_publisher(Attitude, topic, 1)
    publisher = robot.node.create_publisher(DiagnosticArray, "/diagnostics", 1)
    row = robot.wait(lambda: panel.table.rows.get(topic))
    robot.wait(lambda: angles.publish(Attitude(sequence="sxyz")) or row.channel.latest)
    for message, severity in [(text, "note"), (f"<b>{text}</b> & more", "doubt")]:
        pairs = {"attitude_topic": topic, "headline": "odd", "severity": severity}.items()
        values = [KeyValue(key=key, value=value) for key, value in pairs]
        status = DiagnosticStatus(level=b"\1", hardware_id="imu", message=message, values=values)
        array, shown = DiagnosticArray(status=[status]), f"imu {message}"
        robot.wait(lambda a=array, s=shown: publisher.publish(a) or as_shown(row.toolTip(0)) == s)
        assert (message in panel.advice.text()) == (severity == "doubt")


def test_numbers_that_no_bridge_gives_are_passed_over(robot, panel):
    topic = f"{robot.namespace}/fake_attitude"
    publisher = robot.node.create_publisher(Attitude, topic, 9)
    robot.wait(publisher.get_subscription_count)
    channel = panel.feed.channels[topic]
    channel.add(Attitude(sequence="sxyz", principal=Vector3(x=np.inf)), 0)
    channel.add(Attitude(sequence="nonsense"), 0)
    assert channel.latest is None
    panel.table.setCurrentItem(panel.table.rows[topic])
    robot.wait(lambda: publisher.publish(Attitude(sequence="sxyz")) or panel.horizon.attitude)
    assert "axes taken to be enu_flu" in panel.caption.text()


def test_a_failure_stops_the_panel_and_not_the_application(robot, panel):
    robot.start_bridge()
    Body(robot, panel)
    panel.feed.close()  # As when something else in the process shuts ROS down.
    panel.zero.click()
    robot.wait(lambda: "The plugin has stopped" in panel.advice.text())
    assert panel.advice.isVisible()
    assert not panel.zero.isEnabled()


def test_an_input_with_data_is_selected_until_the_user_chooses(robot, panel):
    robot.start_bridge(topics="a,b")
    topics = [f"{robot.namespace}/{name}_attitude" for name in "ab"]
    robot.wait(lambda: sorted(panel.table.rows) == topics)
    silent, busy = map(panel.table.rows.get, topics)
    assert panel.table.currentItem() is silent
    sensor = robot.sensor("b")
    robot.wait(lambda: sensor.send(imu(rpy(30))) and panel.horizon.attitude)
    assert panel.table.currentItem() is busy
    panel.table.setCurrentItem(silent)
    robot.wait(lambda: panel.horizon.attitude is None)
    assert panel.table.currentItem() is silent


def test_the_span_the_ticks_and_the_splitter_are_restored(robot, panel):
    def choices(widget):
        ticks = [widget.table.rows[topic].is_ticked for topic in topics]
        return widget.span.currentText(), ticks, widget.splitter.sizes()

    robot.start_bridge(topics="a,b")
    topics = [f"{robot.namespace}/{name}_attitude" for name in "ab"]
    robot.wait(lambda: panel.table.rows.keys() >= set(topics))
    at_first, saved_at_first = choices(panel), panel.save_state()
    panel.span.setCurrentIndex(0)
    panel.table.rows[topics[0]].setCheckState(0, UNTICKED)
    panel.splitter.moveSplitter(500, 1)
    assert all(now != then for now, then in zip(choices(panel), at_first, strict=True))

    with opened() as restarted:
        restarted.restore_state(panel.save_state())
        assert restarted.table.ticks() == panel.table.ticks(), "kept while there are no rows"
        robot.wait(lambda: restarted.table.rows.keys() >= set(topics))
        assert choices(restarted) == choices(panel)
    panel.restore_state(saved_at_first)
    assert choices(panel) == at_first


def test_a_healthy_robot_gets_a_word_in_its_rows_and_a_wrong_imu_the_full_text(robot, panel):
    start_healthy_robot(robot)
    keep_sending_ned(robot, "ned")
    names = "amcl_pose", "imu/data", "imu/data_raw", "initialpose", "odom", "ned"
    robot.start_bridge(topics=",".join(names))
    topics = [f"{robot.namespace}/{name}_attitude" for name in names]
    robot.wait(lambda: all(topic in panel.table.rows for topic in topics))
    rows = dict(zip(names, map(panel.table.rows.get, topics), strict=True))
    for row in panel.table.rows.values():
        row.set_ticked(row in rows.values())
    for name, word in (
        ("amcl_pose", "s ago"),
        ("imu/data_raw", "no orientation"),
        ("initialpose", "idle"),
    ):
        robot.wait(lambda name=name, word=word: word in rows[name].text(0))
    assert rows["amcl_pose"].text(3) == "45.0°"
    robot.wait(lambda: "accelerometer" in panel.advice.text())
    assert len(panel.advice.text().splitlines()) == 1

    rows["ned"].set_ticked(False)
    robot.wait(lambda: not panel.advice.text())
    panel.table.setCurrentItem(rows["imu/data_raw"])
    robot.wait(lambda: "imu_filter_madgwick" in panel.advice.text())
