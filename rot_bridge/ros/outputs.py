"""The three output topics of one input, and its records as the bytes of their messages."""

from collections.abc import Callable, Collection
from time import monotonic

from geometry_msgs.msg import QuaternionStamped, Vector3Stamped
from rclpy.node import Node
from rot_bridge_msgs.msg import Attitude

from rot_bridge.advice import Advice, Named
from rot_bridge.messages.writer import AttitudeWriter, StampedWriter
from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.diagnostics import Values
from rot_bridge.ros.log import Logger
from rot_bridge.ros.names import ATTITUDE, EULER, QUATERNION
from rot_bridge.ros.sole_publisher import Output
from rot_bridge.ros.sources.opener import Sources
from rot_bridge.rotation.euler import principal_angles
from rot_bridge.rotation.quaternion import IDENTITY, nearest_sign
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.inputs import Input
from rot_bridge.stream.heading import Compass
from rot_bridge.stream.rates import rates_and_stddev
from rot_bridge.stream.record import Record


class Encoder:
    """Encodes the records of one input, and remembers what its outputs must continue from."""

    def __init__(self) -> None:
        self._compass, self._last_quaternion = Compass(), IDENTITY
        self._euler, self._quaternion = StampedWriter(b"", 3), StampedWriter(b"", 4)
        self._attitude = AttitudeWriter(b"", "", degrees=False)

    def euler(self, record: Record) -> bytes:
        frame_id = _frame_id(record) if record.settings.mount_from_tf else record.sample.frame_id
        if frame_id != self._euler.frame_id:
            self._euler = StampedWriter(frame_id, 3)
        return self._euler.write(record.stamp_ns, record.angles)

    def attitude(self, record: Record) -> bytes:
        settings, scale = record.settings, record.settings.scale
        key = _frame_id(record), settings.sequence, settings.degrees
        if key != self._attitude.key:
            self._attitude = AttitudeWriter(*key)
        (a, b, c), _ = principal_angles(record.world_from_body, SEQUENCES[settings.sequence])
        heading = self._compass.heading_rad(record.enu_from_flu)
        return self._attitude.write(
            record.stamp_ns,
            record.angles,
            (a * scale, b * scale, c * scale),
            *rates_and_stddev(record),
            (heading * scale, record.lock_distance_rad * scale, record.lock_error_rad * scale),
        )

    def quaternion(self, record: Record) -> bytes:
        # A corrected attitude is that of no frame, unless TF gave the correction.
        rotations = record.rotations
        is_of_frame = rotations.changes_nothing or (
            rotations.is_of_tf_body and rotations.is_from_true_world
        )
        frame_id = _frame_id(record) if is_of_frame and not record.seen_from else b""
        if frame_id != self._quaternion.frame_id:
            self._quaternion = StampedWriter(frame_id, 4)
        self._last_quaternion = nearest_sign(record.world_from_body, self._last_quaternion)
        return self._quaternion.write(record.stamp_ns, self._last_quaternion)


def _frame_id(record: Record) -> bytes:
    body = record.settings.mount_from_tf
    return body.encode() if body else record.sample.frame_id


# The attitude is first, so that whoever finds one of the others already knows us for a rot_bridge.
_OUTPUTS = {
    ATTITUDE: (Attitude, Encoder.attitude),
    EULER: (Vector3Stamped, Encoder.euler),
    QUATERNION: (QuaternionStamped, Encoder.quaternion),
}
_SUBSCRIBER_CHECK_S = 0.1  # Asking the middleware costs as much as making the angles.


class PublishingBridge(Bridge):
    """``topics_read`` are those that the node reads, which no output may take over."""

    reset_cure = "~/reset"

    def __init__(
        self, sources: Sources, wanted: Input, logger: Logger, topics_read: Collection[str]
    ) -> None:
        node = sources.node
        names = {suffix: _output_name(node, wanted.stem, suffix) for suffix in _OUTPUTS}
        self._topics = {suffix: node.resolve_topic_name(name) for suffix, name in names.items()}
        self._outputs: dict[str, Output] = {}
        try:
            for suffix, (message_class, _) in _OUTPUTS.items():
                if self._topics[suffix] not in topics_read:
                    self._outputs[suffix] = Output(node, names[suffix], message_class)
        except Exception:
            self._close_outputs()
            raise
        self._encoder = Encoder()
        self._to_publish: list[tuple[Output, Callable[[Encoder, Record], bytes]]] = []
        self._heard: set[str] = set()  # The outputs on which we speak, and someone listens.
        self._newly_heard: set[str] = set()  # Those of them that have yet to give a message.
        self._next_check_s, self._has_had_samples = 0.0, False
        self._clash: Advice | None = None
        super().__init__(sources, wanted, logger, self._publish)
        for topic in set(self._topics.values()).intersection(topics_read):
            text = f"{topic} is an input, so it is not published: to get it, give this input a "
            self.log.warning(Advice("clash", (text, "label and a ", Named("source")), topic))

    def describe(self) -> Advice:
        """Say what each field of the output means."""
        wanted, source, output = self.input, self.source.name, self._topics[EULER]
        settings = wanted.settings
        if wanted.is_frame:
            source = f"frame {source} in {settings.reference_frame or 'its root'}"
        if wanted.reference:
            source += f" seen from {wanted.reference.name}"
        fields = zip("xyz", SEQUENCES[settings.sequence].angle_meanings, strict=True)
        text = (
            f"{source} -> {output}: {', '.join(f'{f} = {m}' for f, m in fields)} "
            f"({settings.sequence}, {'degrees' if settings.degrees else 'radians'}, "
            f"{settings.continuity}; {wanted.describe_frames()}). "
            f"To see them: ros2 run rot_bridge rot_bridge echo {output}, or "
            f"ros2 run rqt_plot rqt_plot -e {output}/vector/x:y:z"
        )
        return Advice("output", text, self.name)

    def update(self) -> None:
        self._look_for_rivals()
        super().update()
        if self.holds_a_pose:
            # A first subscriber was found by the last call, so by now it has found us too.
            due = self._newly_heard.union(s for s, o in self._outputs.items() if o.is_contested)
            for record in self.stream.repeat() if due else ():
                for suffix in due:
                    self._outputs[suffix].publish(_OUTPUTS[suffix][1](self._encoder, record))
            self._look_for_subscribers()

    def values(self) -> Values:
        """A viewer tells by ``attitude_topic`` which status goes with what it draws."""
        output = self._outputs.get(ATTITUDE)
        is_ours = output and not output.is_silent
        values = [*super().values(), ("attitude_topic", self._topics[ATTITUDE] if is_ours else "")]
        return [*values, ("note: clash", self._clash)] if self._clash else values

    def close(self) -> None:
        super().close()
        self._close_outputs()

    def _close_outputs(self) -> None:
        for output in self._outputs.values():
            output.close()

    def _publish(self, record: Record) -> None:
        if (now_s := monotonic()) > self._next_check_s:
            if not self._has_had_samples:
                self._look_for_rivals()
                self._has_had_samples = True
            self._next_check_s = now_s + _SUBSCRIBER_CHECK_S
            self._look_for_subscribers()
            self._newly_heard = set()
        encoder = self._encoder
        # All are encoded first: publishing back to back costs the middleware less.
        for output, data in [(each, encode(encoder, record)) for each, encode in self._to_publish]:
            output.publish(data)

    def _look_for_subscribers(self) -> None:
        """The angles are always published. The rest is computed only for a subscriber."""
        outputs = self._outputs
        wanted = {suffix for suffix, each in outputs.items() if each.has_subscribers()}
        suffixes = [each for each in (EULER, *sorted(wanted - {EULER})) if each in outputs]
        self._to_publish = [(outputs[suffix], _OUTPUTS[suffix][1]) for suffix in suffixes]
        heard = {suffix for suffix in wanted if not outputs[suffix].is_silent}
        self._heard, self._newly_heard = heard, heard - self._heard

    def _look_for_rivals(self) -> None:
        for output in self._outputs.values():
            output.look_for_rivals(self._has_had_samples)
        silent = [each for each in self._outputs.values() if each.has_given_way]
        before, self._clash = self._clash, _explain_clash(silent) if silent else None
        if self._clash and not (before and before.key == self._clash.key):
            self.log.warning(self._clash)
        elif before and not self._clash:
            self.log.info(Advice("taken over", "this node publishes all its outputs again"))


def _explain_clash(outputs: list[Output]) -> Advice:
    rules = " ".join(f"-r {each.topic}:={each.topic}_2" for each in outputs)
    text = (
        f"{outputs[0].rival} publishes {', '.join(each.topic for each in outputs)} too, so this "
        f"node is silent there until that ends: to have both, remap ours with --ros-args {rules}"
    )
    return Advice("clash", text, rules)


def _output_name(node: Node, input_name: str, suffix: str) -> str:
    """An output follows its input's remapping, unless it has a rule of its own."""
    name = input_name + suffix
    if node.resolve_topic_name(name) == node.resolve_topic_name(name, only_expand=True):
        name = node.resolve_topic_name(input_name) + suffix
    return name
