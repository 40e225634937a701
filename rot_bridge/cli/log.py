"""``rot_bridge log``."""

import argparse
from functools import partial
from pathlib import Path

from rot_bridge.cli.setting_flags import SettingFlags
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.settings.schema import Scope
from rot_bridge.settings.stream import Settings

SUMMARY = "get the angles from a bag or a text table"

_FLAGS = SettingFlags(Settings.definitions(Scope.LOG))
_ONLY_HERE = {"sequence": " auto chooses one that suits the whole recording."}


def add_arguments(parser: argparse.ArgumentParser, arguments: list[str]) -> None:
    """Declare the command's arguments, one of which depends on those that were given."""
    parser.description = (
        "Writes the angles of a recording as CSV, just as the node would give them."
    )
    parser.add_argument(
        "path", type=Path, help="a ROS 1 or ROS 2 bag, or a text table; - is standard input"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.csv", help="default: standard output"
    )
    parser.add_argument("--plot", type=Path, metavar="OUT.png", help="also .svg or .pdf")
    parser.add_argument(
        "--reference",
        "--reference-topic",
        metavar="NAME",
        help="measure from another file, topic of the bag, or sensor of the table",
    )
    bags = parser.add_argument_group("bags; repeat or mix these flags to compare several streams")
    pick = partial(bags.add_argument, action="append", default=[])
    pick("--topic", help="needed if several hold orientations")
    pick("--child-frame", metavar="FRAME", help="one edge of /tf, as published")
    pick("--tf-frame", metavar="FRAME", help="a frame, through the whole TF tree")
    tables = parser.add_argument_group("tables; a column is a name, or a number from 1")
    tables.add_argument(
        "--columns",
        nargs=_count_columns(arguments),
        metavar="COLUMN",
        help="x, y, z and w; or the numbers of --input-representation, in its order",
    )
    tables.add_argument(
        "--sensor",
        action="append",
        default=[],
        metavar="NAME",
        help="one of several sensors, such as thigh for the columns thigh_qx, ...; may be repeated",
    )
    tables.add_argument(
        "--time-column",
        metavar="COLUMN",
        help="the column of the time; for a ROS stamp, two joined as SEC+NANOSEC",
    )
    tables.add_argument(
        "--time-unit", metavar="UNIT", help="s, ms, us, ns, min, h, days, or the seconds in a tick"
    )
    tables.add_argument(
        "--rate-hz", metavar="RATE", help="rows a second, in place of a time column"
    )
    _FLAGS.add_to(parser, _ONLY_HERE)


def run(options: argparse.Namespace) -> None:
    from rot_bridge.logs import command  # The other commands work without the logs extra.

    common = _FLAGS.given(options)
    command.run(options, common, _FLAGS.overrides(options), _FLAGS.stored(options, common))


def _count_columns(arguments: list[str]) -> int:
    """A fixed count lets the path follow ``--columns``, so look ahead for the representation."""
    scout = argparse.ArgumentParser(add_help=False)
    scout.add_argument("--input-representation", nargs="?")
    scout.add_argument("--columns", nargs="*")
    given = scout.parse_known_args(arguments)[0]
    if given.input_representation is None or given.columns is None:
        return 4
    settings = Settings(input_representation=given.input_representation)
    return parse_representation(settings.input_representation).size
