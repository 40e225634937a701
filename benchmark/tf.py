"""What following a TF frame costs."""

import time
from functools import partial
from itertools import cycle, islice
from typing import Any

import numpy as np
from geometry_msgs.msg import TransformStamped, Vector3Stamped
from rclpy.serialization import serialize_message
from tf2_msgs.msg import TFMessage

from benchmark.report import Figures, time_ratio
from benchmark.rig import LEAD_IN_S, OURS, STAMP, STARTS, Rig, running, tumbling
from rot_bridge.tf.history import SPAN_NS

_RATE_HZ = 200
_LEAD_IN = round(LEAD_IN_S * _RATE_HZ)
_IN_TURN, _TURNS, _ROUNDS = _LEAD_IN + 40, 5, 3
_TO_FILL = SPAN_NS * _RATE_HZ // 10**9
"""After so many messages the node drops a transform for each that it keeps."""
_LIMBS, _JOINTS = 6, 5


def _stamp(number: int) -> tuple[int, int]:
    return divmod((number + 1) * 10**9 // _RATE_HZ, 10**9)


def _message(number: int, quaternion: list[float]) -> bytes:
    """All the joints of a walking robot."""
    message = TFMessage()
    for limb in range(_LIMBS):
        for joint in range(_JOINTS):
            each = TransformStamped(child_frame_id=f"limb{limb}_link{joint}")
            each.header.frame_id = f"limb{limb}_link{joint - 1}" if joint else "base_link"
            each.header.stamp.sec, each.header.stamp.nanosec = _stamp(number)
            q = each.transform.rotation
            q.x, q.y, q.z, q.w = quaternion
            message.transforms.append(each)
    return bytes(serialize_message(message))


def _send(rig: Rig, publisher: Any, messages: list[bytes], rate_hz: int = _RATE_HZ) -> None:
    for data in messages:
        publisher.publish(data)
        time.sleep(1 / rate_hz)
        rig.executor.spin_once(timeout_sec=0)


def _cpu_s(rig: Rig, publisher: Any, messages: list[bytes]) -> float:
    _send(rig, publisher, messages[:_LEAD_IN])
    before = rig.cpu_s()
    _send(rig, publisher, messages[_LEAD_IN:])
    return (rig.cpu_s() - before) / (len(messages) - _LEAD_IN)


def _timed(outputs: list[bytes]) -> int:
    """Count those after the filling, whose first samples may be lost while discovery ends."""
    return sum(STAMP.unpack_from(data, 4) >= _stamp(_TO_FILL) for data in outputs)


def _rounds_s(start: int, messages: list[bytes]) -> list[list[float]]:
    """Return the CPU for a message in each round: of ours, heard and unheard, and of the rival."""
    follower = partial(
        running, module=OURS, inputs=(), tf_frames="limb2_link2", reference_frame="base_link"
    )
    with (
        follower(f"tf_ours{start}") as ours,
        follower(f"tf_unheard{start}") as unheard,
        running(f"tf_rival{start}", ("benchmark.rivals", "deserialiser"), inputs=()) as rival,
    ):
        heard: list[bytes] = []
        ours.node.create_subscription(
            Vector3Stamped, "limb2_link2_euler", heard.append, 1000, raw=True
        )
        feeds = [
            (rig, rig.node.create_publisher(TFMessage, "tf", 100)) for rig in (ours, unheard, rival)
        ]
        ours.wait(lambda: all(publisher.get_subscription_count() for _, publisher in feeds))
        ours.wait(lambda: ours.node.count_publishers("limb2_link2_euler"))
        for feed in feeds[:2]:
            _send(*feed, messages[:_TO_FILL], 5 * _RATE_HZ)
        turns_s = [
            [_cpu_s(*feed, messages[first : first + _IN_TURN]) for feed in feeds]
            for first in range(_TO_FILL, len(messages), _IN_TURN)
        ]
        sent = len(messages) - _TO_FILL
        if not ours.wait(lambda: _timed(heard) > 0.95 * sent, 5):
            raise TimeoutError(f"only {_timed(heard)} of {sent} timed samples came from TF")
    return list(np.reshape(turns_s, (_ROUNDS, _TURNS, -1)).mean(axis=1))


def tf() -> Figures:
    """One frame, three moving edges from its root, in messages of 30 transforms."""
    quaternions = islice(cycle(tumbling()), _TO_FILL + _IN_TURN * _TURNS * _ROUNDS)
    messages = [_message(*each) for each in enumerate(quaternions)]
    rounds_s = [each for start in range(STARTS) for each in _rounds_s(start, messages)]
    ours_s, unheard_s, rival_s = zip(*rounds_s, strict=True)
    yield time_ratio("CPU to follow a TF frame / to deserialise TF", ours_s, rival_s, 0.40)
    yield time_ratio("... with no subscriber on its output", unheard_s, rival_s, 0.40)
