"""The node's own loop, in this process, where the order of its two threads can be chosen."""

import threading
import time

import rclpy
from geometry_msgs.msg import Quaternion

from rot_bridge.ros.loop import Alarm, Pace, WaitSetExecutor
from rot_bridge.ros.sources.inbox import TURN_S


def test_topics_are_served_even_if_something_else_is_always_due_first(robot, monkeypatch):
    node, heard = rclpy.create_node("busy", namespace=robot.namespace), []
    node.create_subscription(Quaternion, "in", heard.append, 10)
    executor, set_alarm = WaitSetExecutor(node, Pace()), Alarm.set

    def ring_at_once(alarm, delay_ns):
        set_alarm(alarm, 0)
        robot.wait(lambda: alarm.has_fired)

    def was_heard():
        publisher.publish(Quaternion(x=1.0))
        executor.spin()
        return heard

    monkeypatch.setattr(Alarm, "set", ring_at_once)
    publisher = robot.node.create_publisher(Quaternion, "in", 10)
    try:
        assert robot.wait(was_heard)[0].x == 1.0
    finally:
        executor.shutdown()
        node.destroy_node()


def test_the_alarm_need_not_wait_for_a_flooded_topic_to_end_its_turn(robot):
    node, rings = rclpy.create_node("flooded", namespace=robot.namespace), []
    publisher = node.create_publisher(Quaternion, "in", 10)
    executor = WaitSetExecutor(node, Pace())

    def hold_the_gil(message):
        publisher.publish(message)  # So another always waits.
        had_fired, end_s = executor._alarm.has_fired, time.monotonic() + TURN_S / 4
        while time.monotonic() < end_s:
            pass
        rings.append(executor._alarm.has_fired and not had_fired)

    def rang_often():
        publisher.publish(Quaternion())
        executor.spin()
        return sum(rings) >= 10

    node.create_subscription(Quaternion, "in", hold_the_gil, 10)
    try:
        assert robot.wait(rang_often)
    finally:
        executor.shutdown()
        node.destroy_node()


def test_a_lost_wake_up_does_not_stop_the_timers(robot):
    node, ticks = rclpy.create_node("idle", namespace=robot.namespace), []
    node.create_timer(0.05, lambda: ticks.append(None))
    executor = WaitSetExecutor(node, Pace())
    guard = executor._alarm.guard
    guard.trigger = lambda: delattr(guard, "trigger")  # The first ring is lost, and no other.

    def spin():
        while len(ticks) < 3:
            executor.spin()

    thread = threading.Thread(target=spin, daemon=True)
    thread.start()
    robot.wait(lambda: not thread.is_alive())
    executor.shutdown()
    node.destroy_node()
    assert len(ticks) == 3
    assert "trigger" not in vars(guard)
