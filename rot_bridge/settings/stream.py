"""The settings of one stream: what each takes, what it means, and when it has an effect."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import pi

from rot_bridge.advice import Named, cure
from rot_bridge.rotation.axes import Axes, parse_axes
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.kinds import (
    AXES,
    BOOLEAN,
    FIELDS,
    FRAME_NAME,
    NS_PER_UNIT,
    ONE_FIELD,
    REPRESENTATION,
    SEQUENCE,
    TOPIC_PATTERN,
    TRIPLE,
    ZERO_MODES,
    choice,
    number,
    text,
)
from rot_bridge.settings.schema import Group, Need, Scope, setting

ROS_AXES = "enu_flu"
ANGLES, FRAMES, INPUTS = "Angles", "Frames", "Several inputs"

_angles = partial(setting, group=ANGLES)
_frames = partial(setting, group=FRAMES)
_correction = partial(_frames, live=True, restarts=True)
_inputs = partial(setting, group=INPUTS)
_wiring = partial(_inputs, live=True, restarts=True)  # A change opens the sources afresh.
_time = partial(setting, group="Time")
_reading = partial(setting, group="Reading a message")

_AN_OUTPUT = Need(lambda one: not one.is_reference, "a reference gives no angles of its own")
_A_FRAME = Need(lambda one: one.is_frame, "it is only for a TF frame")
_A_TOPIC = Need(lambda one: not one.is_frame, "it is for topics, not for a TF frame")
_A_REFERENCE = Need(lambda one: one.reference, "no input is its own reference")
_INTERPOLATION = Need(
    lambda one: (
        one.is_frame or one.reference or one.settings.rate_window_s or one.settings.mount_from_tf
    ),
    "only a reference and the edges of TF are interpolated",
)
_ANGLES_IN = Need(
    lambda one: parse_representation(one.settings.input_representation).angular,
    ("the input holds no angles; if it does, set ", cure(input_representation="rpy")),
)
_A_QUATERNION = Need(
    lambda one: one.settings.input_representation == "quaternion",
    (Named("input_representation"), " gives the order"),
)
_A_STAMP_FIELD = Need(lambda one: one.settings.stamp_field, ("there is no ", Named("stamp_field")))
_ITS_OWN_STAMP = Need(
    lambda one: one.settings.stamp == "header",
    (cure(stamp="receive"), " ignores the time in the message"),
)
_A_ZERO = Need(
    lambda one: one.settings.zero != "none",
    ("there is no zero to wait for; set ", cure(zero="both"), " or another mode"),
)
_NOT_SMOOTH = Need(
    lambda one: one.settings.continuity != "smooth",
    (cure(continuity="smooth"), " has a tolerance and a band of its own"),
)
_A_HOLD = Need(
    lambda one: one.settings.continuity in ("continuous", "smooth"),
    ("only ", cure(continuity="continuous"), " and smooth hold an angle"),
)
_A_TURN_COUNT = Need(
    lambda one: one.settings.continuity != "principal", "the angles are the principal ones already"
)
_TWO_TILTS = Need(
    lambda one: not SEQUENCES[one.settings.sequence].proper,
    "a sequence that uses an axis twice has no roll and pitch to return to",
)


@dataclass(frozen=True)
class Settings(Group):
    """How one stream of orientations becomes angles. Raises ValueError on a bad value."""

    sequence: str = _angles(
        "rpy",
        SEQUENCE,
        "The Euler sequence: which axes the three angles turn about. The angles come out in "
        "this order, so rpy has roll first and ypr has yaw first.",
        live=True,
        restarts=True,
        needs=[_AN_OUTPUT],
    )
    degrees: bool = _angles(
        False, BOOLEAN, "Give angles in degrees, not radians.", live=True, needs=[_AN_OUTPUT]
    )
    continuity: str = _angles(
        "continuous",
        choice("continuous", "smooth", "unwrapped", "principal"),
        "Which jumps to remove from the angles. continuous: those at 180 degrees and at gimbal "
        "lock. smooth: the same, and a calmer plot near gimbal lock, for up to 5 degrees of "
        "error. unwrapped: only those at 180 degrees. principal: none, as with tf2's getRPY.",
        live=True,
        restarts=True,
        needs=[_AN_OUTPUT],
    )
    lock_tolerance_deg: float = _angles(
        0.5,
        number(90),
        "How many degrees the angles may be off near gimbal lock, so that noise does not swing "
        "them. With 0 they are always exact.",
        live=True,
        needs=[_AN_OUTPUT, _NOT_SMOOTH],
    )
    lock_band_deg: float = _angles(
        5.0,
        number(90),
        "Within this many degrees of gimbal lock, one angle is held still: see lock_hold.",
        live=True,
        needs=[_AN_OUTPUT, _NOT_SMOOTH],
    )
    lock_hold: str = _angles(
        "body",
        choice("body", "world"),
        "Which angle is held still near gimbal lock. body: the one about the body's axis (roll, "
        "in rpy). world: the one about the world's axis (yaw, in rpy).",
        live=True,
        needs=[_AN_OUTPUT, _A_HOLD],
    )
    unflip_after_s: float = _angles(
        0.0,
        number(),
        "After a tumble, a level body may read a roll and pitch of 180 or 360 degrees. Once it "
        "has rested upright for this many seconds, they jump back to near 0. 0 turns this off.",
        live=True,
        scope=Scope.NODE_AND_LOG,
        needs=[_AN_OUTPUT, _A_TURN_COUNT, _TWO_TILTS],
    )

    invert: bool = _correction(
        False,
        BOOLEAN,
        "Invert the input, for a source that gives the world's orientation as seen from the "
        "sensor, as x-io's devices do.",
    )
    input_frames: str = _correction(
        "auto",
        AXES,
        "Where the input's axes point. auto: ROS's, unless the source is PX4, or an Imu whose "
        "frame ends in _ned, _optical or _optical_frame.",
    )
    output_frames: str = _correction(
        "auto",
        AXES,
        "Where the output's axes point. auto: the input's, if input_frames is auto too; otherwise "
        "ROS's.",
    )
    mount_rpy_deg: Triple = _correction(
        (0.0, 0.0, 0.0),
        TRIPLE,
        "How the sensor is mounted on the body: its roll, pitch and yaw in degrees, as in a URDF "
        "joint, about the axes of input_frames. 180,0,0 is upside down.",
    )
    mount_from_tf: str = _correction(
        "",
        FRAME_NAME,
        "Take the sensor's mount from TF, and give the orientation of this frame, such as "
        "base_link.",
        scope=Scope.NODE_AND_LOG,
        needs=[_A_TOPIC],
    )
    declination_deg: float = _correction(
        0.0,
        number(180, least=-180),
        "The magnetic declination: how many degrees east of true north the sensor's north is.",
    )
    world_rpy_deg: Triple = _correction(
        (0.0, 0.0, 0.0),
        TRIPLE,
        "Measure from axes that are turned by this roll, pitch and yaw, in degrees, from the "
        "world axes of output_frames. With 0,0,90 a yaw of 90 reads 0.",
    )
    zero: str = _correction(
        "none",
        ZERO_MODES,
        "Make the first pose read zero. none: do not. heading: zero its yaw. level: zero its roll "
        "and pitch, as for a crooked mount. both: heading and level together. pose: measure from "
        "its axes, even if they are tilted. joint: zero all three by changing only the mount, for "
        "use with a reference topic.",
        needs=[_AN_OUTPUT],
    )
    zero_after_s: float = _frames(
        0.0,
        number(),
        "Zero this many seconds after the first usable sample, to let the IMU's filter settle.",
        live=True,
        scope=Scope.NODE_AND_LOG,
        needs=[_AN_OUTPUT, _A_ZERO],
    )

    source: str = _wiring(
        "",
        text(r"[^\s,]+", "the name of a topic or a frame"),
        "The topic or frame to read, if the input's name is only a label for its outputs.",
        scope=Scope.OVERRIDE,
    )
    only_frame: str = _wiring(
        "",
        FRAME_NAME,
        "Use only the messages of this frame, if several sensors share a topic. A message's frame "
        "is its child_frame_id, or else its header's frame_id.",
        scope=Scope.NODE_AND_LOG,
        needs=[_A_TOPIC],
    )
    reference_frame: str = _wiring(
        "",
        FRAME_NAME,
        "Measure TF frames from this frame, such as map. If empty, from the root of the tree.",
        scope=Scope.NODE_AND_LOG,
        needs=[_A_FRAME],
    )
    reference_topic: str = _wiring(
        "",
        text(TOPIC_PATTERN, "a topic name"),
        "Give the orientation relative to that on this other topic, as for a joint's angle.",
        scope=Scope.NODE,
        needs=[_AN_OUTPUT, _A_REFERENCE],
    )
    max_gap_s: float = _inputs(
        1.0,
        number(3600),
        "If two samples are more than this many seconds apart, nothing is interpolated between "
        "them and no rate is computed from them.",
        live=True,
        scope=Scope.NODE_AND_LOG,
        needs=[_INTERPOLATION],
    )

    max_rate_hz: float = _time(
        0.0,
        number(),
        "Limit the output to this rate. The samples left out still count towards whole turns. "
        "0 means no limit.",
        live=True,
        scope=Scope.NODE_AND_LOG,
        needs=[_AN_OUTPUT],
    )
    rate_window_s: float = _time(
        0.0,
        number(10),
        "Compute the angles' rates from the orientations over this many seconds, which needs no "
        "gyro. With 0, the rates come from the message's gyro, if it has one.",
        live=True,
        scope=Scope.NODE_AND_LOG,
        needs=[_AN_OUTPUT],
    )
    stamp: str = _time(
        "header",
        choice("header", "receive"),
        "Which time a sample gets. header: its own stamp, unless that is zero. receive: the time "
        "at which it arrived.",
        scope=Scope.NODE_AND_LOG,
    )

    input_representation: str = _reading(
        "quaternion",
        REPRESENTATION,
        "What the input's numbers are. For a sensor that gives roll, pitch and yaw, use rpy.",
        needs=[_A_TOPIC],
    )
    input_degrees: bool = _reading(
        False,
        BOOLEAN,
        "The input's angles are in degrees.",
        live=True,
        restarts=True,
        needs=[_ANGLES_IN],
    )
    covariance_frame: str = _reading(
        "world",
        choice("world", "body", "euler"),
        "Which axes the input's orientation covariance refers to. world: the world's. body: the "
        "sensor's. euler: those of its roll, pitch and yaw.",
        scope=Scope.NODE,
        needs=[_AN_OUTPUT, _A_TOPIC],
    )
    type: str = _reading(
        "",
        text(r"\w+/(msg/)?\w+", "a message type such as sensor_msgs/msg/Imu"),
        "The input's message type. If empty, it is taken from the publisher.",
        scope=Scope.NODE,
        needs=[_A_TOPIC],
    )
    field: str = _reading(
        "",
        FIELDS,
        "Which field of the message holds the orientation. If empty, it is found from the type.",
        scope=Scope.NODE_AND_LOG,
        needs=[_A_TOPIC],
    )
    field_order: str = _reading(
        "auto",
        choice("auto", "xyzw", "wxyz"),
        "The order of a quaternion that is just four numbers, as in an array. xyzw: w is last. "
        "wxyz: w is first. auto: refuse it. PX4's and Unitree's arrays always have w first.",
        scope=Scope.NODE_AND_LOG,
        needs=[_A_TOPIC, _A_QUATERNION],
    )
    stamp_field: str = _reading(
        "",
        ONE_FIELD,
        "Which field holds the time, if no header does. It may be a Time or a number.",
        scope=Scope.NODE_AND_LOG,
        needs=[_A_TOPIC, _ITS_OWN_STAMP],
    )
    stamp_unit: str = _reading(
        "s",
        choice(*NS_PER_UNIT),
        "The unit of a number in stamp_field. PX4's timestamps are always in us.",
        scope=Scope.NODE_AND_LOG,
        needs=[_A_STAMP_FIELD],
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tolerance_deg > self.band_deg:
            raise ValueError(
                f"lock_tolerance_deg ({self.lock_tolerance_deg:g}) must not exceed lock_band_deg "
                f"({self.lock_band_deg:g}): lower the tolerance or widen the band"
            )
        if self.mount_from_tf and any(self.mount_rpy_deg):
            raise ValueError(
                f"mount_from_tf ({self.mount_from_tf}) and mount_rpy_deg {self.mount_rpy_deg} both "
                "give the mount: remove one"
            )
        if self.mount_from_tf and self.input_axes.left_handed:
            raise ValueError(
                f"input_frames {self.input_frames} is left-handed, which no TF frame is: use "
                "mount_rpy_deg in place of mount_from_tf"
            )

    @cached_property
    def tolerance_deg(self) -> float:
        return 5.0 if self.continuity == "smooth" else self.lock_tolerance_deg

    @property
    def band_deg(self) -> float:
        return 20.0 if self.continuity == "smooth" else self.lock_band_deg

    @property
    def unit(self) -> str:
        """The symbol of the angles' unit."""
        return "deg" if self.degrees else "rad"

    @cached_property
    def scale(self) -> float:
        """What turns radians into the angles' unit."""
        return 180.0 / pi if self.degrees else 1.0

    @property
    def max_gap_ns(self) -> int:
        return round(self.max_gap_s * 1e9)

    @property
    def max_jittery_gap_ns(self) -> int:
        """That and a tenth more, so that 1 Hz with jitter loses nothing to the default."""
        return round(self.max_gap_s * 1.1e9)

    @property
    def input_axes(self) -> Axes:
        """Until a sample has said otherwise, ``auto`` stands for ROS's."""
        return parse_axes(self.input_frames.replace("auto", ROS_AXES))

    @property
    def output_axes(self) -> Axes:
        return parse_axes(self.output_frames.replace("auto", ROS_AXES))

    @property
    def has_mount(self) -> bool:
        return bool(self.mount_from_tf) or any(self.mount_rpy_deg)

    def describe_frames(self, is_reference: bool = False) -> str:
        """Say what is assumed of the input, and what is done to it."""
        changes = [
            name if each.kind is BOOLEAN else f"{name} {getattr(self, name)}"
            for name, each in self.definitions().items()
            if each.group == FRAMES
            and each.kind is not AXES
            and getattr(self, name) != each.default
        ]
        read = [] if self.input_frames == "auto" else [f"read as {self.input_frames}"]
        alone = ROS_AXES if read else "its own axes"
        output = self.output_frames.replace("auto", "the same axes" if is_reference else alone)
        return ", ".join([*read, *changes, f"given in {output}"])

    def with_axes(self, found: str) -> "Settings":
        """Return these with no ``auto`` left, for a source that is known to have these axes."""
        if self.input_frames != "auto":
            return replace(self, output_frames=self.output_frames.replace("auto", ROS_AXES))
        output = self.output_frames.replace("auto", found)
        return replace(self, input_frames=found, output_frames=output)

    def for_frame(self) -> "Settings":
        """Return these, less what only messages can mean: TF has its own frames and quaternions."""
        return replace(self, only_frame="", mount_from_tf="", input_representation="quaternion")

    def for_topic(self) -> "Settings":
        """Return these, less what only a TF frame can mean."""
        return replace(self, reference_frame="")
