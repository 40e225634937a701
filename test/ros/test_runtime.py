"""Spinning a node, in this process, where all of its queues can be filled before it starts."""

from types import SimpleNamespace

import rclpy
from geometry_msgs.msg import Quaternion
from rclpy.duration import Duration
from std_srvs.srv import Trigger

from rot_bridge.ros.runtime import spin
from rot_bridge.ros.sources.inbox import Inbox, NodeClock
from test.support.process import TIME_LIMIT_S

REQUESTS = 8


def test_a_topic_gains_on_its_backlog_while_requests_keep_coming(robot):
    node = rclpy.create_node("busy", namespace=robot.namespace)
    stop, heard, heard_by_request = SimpleNamespace(requested=False), [], []

    def answer(_, response):
        heard_by_request.append(len(heard))
        stop.requested = len(heard_by_request) == REQUESTS
        return response

    node.create_subscription(Quaternion, "in", Inbox(heard.append, NodeClock(node)), 100, raw=True)
    node.create_service(Trigger, "ask", answer)
    publisher = robot.node.create_publisher(Quaternion, "in", 100)
    client = robot.node.create_client(Trigger, "ask")
    robot.wait(lambda: publisher.get_subscription_count() and client.service_is_ready())
    backlog = 2 * REQUESTS - 1  # However slow the machine, a turn takes one more than a round.
    for _ in range(backlog):
        publisher.publish(Quaternion())
    assert publisher.wait_for_all_acked(Duration(seconds=TIME_LIMIT_S))
    for _ in range(REQUESTS):
        client.call_async(Trigger.Request())

    node.create_timer(TIME_LIMIT_S, lambda: setattr(stop, "requested", True))
    spin(node, stop)
    assert len(heard_by_request) == REQUESTS
    assert heard_by_request[-1] == backlog
