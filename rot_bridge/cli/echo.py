"""``rot_bridge echo``."""

import argparse

from rot_bridge.cli.setting_flags import SettingFlags
from rot_bridge.settings.kinds import number
from rot_bridge.settings.node import PARAMETERS
from rot_bridge.settings.schema import Scope, Setting
from rot_bridge.settings.stream import Settings

SUMMARY = "show the attitude of live topics and TF frames, with no bridge running"

_FLAGS = SettingFlags({**Settings.definitions(Scope.LOG), "type": PARAMETERS["type"]})
_TIMEOUT = Setting("timeout", 5.0, number(), "How many seconds --once waits for an input.")
_ONLY_HERE = {
    "unflip_after_s": " Here it is 1 unless given.",
    "max_rate_hz": " In a pipe, it is 10 unless given.",
}


def add_arguments(parser: argparse.ArgumentParser, _: list[str]) -> None:
    parser.description = (
        "On a terminal it redraws in place: z zeroes, r resets the turn count and q quits. In a "
        "pipe it prints plain lines. With no topic or frame, it shows all topics that it can read."
    )
    parser.add_argument(
        "values", nargs="*", metavar="TOPIC", help="a topic that holds an orientation"
    )
    parser.add_argument("--topic", action="append", default=[], help="another way to give a TOPIC")
    parser.add_argument(
        "--tf-frame", action="append", default=[], metavar="FRAME", help="a frame of TF; repeatable"
    )
    parser.add_argument(
        "--reference", "--reference-topic", metavar="TOPIC", help="measure from this topic"
    )
    parser.add_argument(
        "--radians", action="store_true", help="give radians; the default is degrees"
    )
    parser.add_argument("--once", action="store_true", help="print one line for each input and end")
    parser.add_argument("--timeout", default=_TIMEOUT.default, metavar="S", help=_TIMEOUT.help)
    parser.add_argument(
        "--ros-args",
        nargs=argparse.REMAINDER,
        default=[],
        help="for ROS, such as -r /tf:=/robot/tf",
    )
    _FLAGS.add_to(parser, _ONLY_HERE)


def run(options: argparse.Namespace) -> None:
    """Show the attitudes. The other commands work without ROS."""
    from rot_bridge.viewers.terminal import echo
    from rot_bridge.viewers.terminal.flags import EchoFlags

    common = _FLAGS.given(options)
    if options.radians and common.get("degrees"):
        raise ValueError("--radians and --degrees contradict each other: omit one")
    if options.radians:
        common["degrees"] = False
    if options.reference:
        common["reference_topic"] = options.reference
    stored = _FLAGS.stored(options, common)
    topics = PARAMETERS["topics"].parse([*options.values, *options.topic])
    frames = PARAMETERS["tf_frames"].parse(options.tf_frame)
    all_topics = False
    if not (topics or frames):
        topics, frames = (stored.values.get(name, ()) for name in ("topics", "tf_frames"))
        all_topics = stored.values.get("all_topics") or not (topics or frames)
    # With the node's file, the angles are to be the node's.
    presets = {"degrees": True} | ({} if options.params_file else {"unflip_after_s": 1})
    overrides = _FLAGS.overrides(options)
    flags = EchoFlags(topics, frames, all_topics, common, overrides, stored, presets)
    ros_arguments = ["echo", "--ros-args", *options.ros_args]
    if options.once:
        echo.once(flags, ros_arguments, _TIMEOUT.parse(options.timeout))
    else:
        echo.follow(flags, ros_arguments)
