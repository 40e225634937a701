"""Samples from message objects of any type, whether rclpy or rosbags made them."""

from collections.abc import Callable, Iterator
from math import isfinite, nan
from typing import Any

from rot_bridge.advice import Advice, AdviceError, Named, cure
from rot_bridge.messages.field_path import (
    Describe,
    FieldType,
    NoElementError,
    Selector,
    fields_of,
    spell,
    types_along,
)
from rot_bridge.messages.known_types import vendor_of
from rot_bridge.messages.sample import Arrival, Sample, drop_missing
from rot_bridge.messages.search import by_name
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.messages.stamps import StampField, stamp_of
from rot_bridge.messages.values import OwnOutput, WholeField, find_values, in_degrees
from rot_bridge.rotation.representations import MOST_RADIANS, Representation
from rot_bridge.settings.stream import Settings

POSE_ROTATION_BLOCK = (21, 22, 23, 27, 28, 29, 33, 34, 35)
"""Where the rotation is in a pose's 6x6 covariance."""

_HEADER = FieldType("std_msgs/msg/Header")


class MessageReader:
    """Reads one type. Raises ValueError, listing the candidates, if it finds no one rotation."""

    def __init__(self, type_name: str, settings: Settings, describe: Describe) -> None:
        self._type_name, self._settings, self._describe = type_name, settings, describe
        self._values = values = find_values(type_name, settings, describe)
        self._stamp = StampField(type_name, settings, describe) if settings.stamp_field else None
        self._warn: Callable[[Advice], object] = lambda advice: None
        self._has_read, self._axes = False, vendor_of(type_name).axes

        # The header, covariance and angular velocity belong to messages on the way down.
        types = [each.name for each in types_along(type_name, values.paths[0])]
        self._depth_of = {name: depth for depth, name in enumerate(types)}
        self._header_depth = next(
            (d for d, name in enumerate(types[:-1]) if _has_header(name, describe)), None
        )
        holder = {} if self._header_depth is None else describe(types[self._header_depth])
        is_pose = "geometry_msgs/msg/Pose" in types and "child_frame_id" not in holder
        if settings.mount_from_tf and is_pose:
            raise AdviceError(
                f"{type_name} names no frame but the world's, so its mount cannot come from TF: ",
                ("leave out ", Named("mount_from_tf"), " for this input"),
                (", or use ", Named("mount_rpy_deg")),
            )

    @property
    def source(self) -> str:
        """What is read, in words."""
        values, form = self._values, self._settings.input_representation
        text = f"{self._type_name}, {values.field}" if values.field else self._type_name
        text += f" in the order {values.order}" if values.order else ""
        return text if form == "quaternion" else f"{text} as {form}"

    def reads_only(self, field: str) -> bool:
        """Say whether all that it takes is this field and what a standard type has beside it."""
        return self._values.field == field and self._stamp is None

    def start(self, warn: Callable[[Advice], object]) -> None:
        """Give the warnings that the type calls for, and later any that the first message does."""
        self._warn = warn
        for advice in self._warnings():
            warn(advice)

    def read(self, message: Any) -> Arrival:
        try:
            chain, values = self._values.read(message)
            stamp_ns = self._stamp.read(message) if self._stamp else None
        except NoElementError as error:
            return _without_element(error)
        if values is None:
            return Skip.NO_FIELD
        sample = Sample(tuple(map(float, values)), stamp_ns, axes=self._axes)
        if isinstance(self._values, OwnOutput):
            sample.origin = message
        if self._values.known_form:
            sample.values = self._to_quaternion(sample.values, self._values.known_form)
        if self._header_depth is not None:
            holder = chain[self._header_depth]
            if stamp_ns is None:
                sample.stamp_ns = stamp_of(holder.header.stamp.sec, holder.header.stamp.nanosec)
            sample.frame_id = holder.header.frame_id.encode(errors="replace")
            child = getattr(holder, "child_frame_id", "")
            sample.child_frame_id = str(child).encode(errors="replace")
        if not self._has_read:
            self._has_read = True
            self._look_at_first(message)
        if imu := self._enclosing(chain, "sensor_msgs/msg/Imu"):
            force = imu.linear_acceleration
            sample.acceleration = force.x, force.y, force.z
        return self._with_extras(sample, chain) if isinstance(self._values, WholeField) else sample

    def _to_quaternion(self, values: tuple[float, ...], form: Representation) -> tuple[float, ...]:
        """A known type may hold angles, though the settings are those for a quaternion."""
        if not all(map(isfinite, values)):
            return (nan,) * 4
        if max(map(abs, values)) > MOST_RADIANS:
            self._warn(in_degrees(input_representation="rpy"))
        return form.to_quaternion(values)

    def _with_extras(self, sample: Sample, chain: list[Any]) -> Sample:
        """Add the covariance and the angular velocity, which fit only the whole orientation."""
        spin = None
        if imu := self._enclosing(chain, "sensor_msgs/msg/Imu"):
            sample.covariance = tuple(imu.orientation_covariance.tolist())
            spin, sample.is_imu = imu.angular_velocity, True
        if pose := self._enclosing(chain, "geometry_msgs/msg/PoseWithCovariance"):
            sample.covariance = tuple(float(pose.covariance[i]) for i in POSE_ROTATION_BLOCK)
        if odometry := self._enclosing(chain, "nav_msgs/msg/Odometry"):
            spin = odometry.twist.twist.angular
        sample.angular_velocity = () if spin is None else (spin.x, spin.y, spin.z)
        if not imu:
            return sample
        variances = imu.angular_velocity_covariance[0], imu.linear_acceleration_covariance[0]
        return drop_missing(sample, *variances)

    def _enclosing(self, chain: list[Any], type_name: str) -> Any:
        depth = self._depth_of.get(type_name)
        return None if depth is None else chain[depth]

    def _warnings(self) -> Iterator[Advice]:
        values, settings = self._values, self._settings
        is_named = not values.order and settings.input_representation == "quaternion"
        if is_named and settings.field_order == "wxyz":
            yield self._explain_named_values()
        if self._stamp and not self._stamp.is_number and settings.stamp_unit != Settings.stamp_unit:
            text = Named("stamp_unit"), f" has no effect, since {settings.stamp_field} is a Time"
            yield Advice("no effect", text, "stamp_unit")

    def _explain_named_values(self) -> Advice:
        values = self._values
        text = (
            Named("field_order"),
            f" has no effect, since the values of {values.field or 'this type'} have names",
        )
        if not isinstance(values, WholeField):
            return Advice("no effect", text, "field_order")
        # Not quaternion_wxyz: some versions of ArduPilot also mark the orientation as absent.
        parts = (f"{values.field}.{name}".lstrip(".") for name in "yzwx")
        instead = "set ", cure(field=",".join(parts)), " instead"
        ardupilot = "; if the driver puts w into x, as ArduPilot does, "
        return Advice("no effect", (text, ardupilot, instead), "field_order")

    def _look_at_first(self, message: Any) -> None:
        for path in self._values.paths:
            if (named := by_name(self._type_name, path, self._describe, message)[0]) != path:
                last = max(depth for depth, step in enumerate(named) if step != path[depth]) + 1
                place = spell(path[:last])
                text = (
                    f"{place} turns into another element when the list changes: to stay with this "
                    "one, set ",
                    cure(field=self._settings.field.replace(place, spell(named[:last]))),
                )
                self._warn(Advice("element", text, place))


def _has_header(type_name: str, describe: Describe) -> bool:
    return fields_of(FieldType(type_name), describe).get("header") == _HEADER


def _without_element(error: NoElementError) -> Arrival:
    step = error.step
    if not isinstance(step.element, Selector):
        return Skip.NO_FIELD
    others = ", ".join(map(str, error.present[:20])) or "none at all"
    text = f"{step.field} has no {step.element}; it has {others:.300}"
    return Skipped(Skip.NO_ELEMENT, Advice("no element" if error.present else "empty list", text))
