"""The ``rot_bridge`` command: ``demo``, ``convert`` and ``log``."""

import argparse
import os
import re
import signal
import sys
from pathlib import Path

import numpy as np

from rot_bridge.api import convert
from rot_bridge.logs import command
from rot_bridge.logs.output.files import atomic_write, check_destinations
from rot_bridge.logs.recording import Selection
from rot_bridge.logs.table.time_column import UNIT_DECIMALS
from rot_bridge.rotation.pasted import parse_values
from rot_bridge.rotation.representations import CHOICES, parse_representation
from rot_bridge.settings.kinds import BOOLEAN, split_list
from rot_bridge.settings.schema import Scope
from rot_bridge.settings.stream import Settings

_LOG_SETTINGS = Settings.definitions(Scope.LOG)
_LOGS_EXTRA = ("rosbags", "matplotlib")


def main(arguments: list[str] | None = None) -> int:
    """Run one command. Bad input is one message on standard error and exit status 1."""
    options = _parse(sys.argv[1:] if arguments is None else arguments)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that drafts are removed.
    try:
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # As under `| head`. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    except ModuleNotFoundError as error:
        missing = str(error.name).partition(".")[0]
        cure = "pip install rosbags matplotlib tqdm" if missing in _LOGS_EXTRA else "source ROS"
        print(f"rot_bridge: this needs {missing}: {cure}, then retry", file=sys.stderr)
        return 1
    except (ValueError, OSError, ImportError) as error:
        print(f"rot_bridge: {error}", file=sys.stderr)
        return 1
    return 0


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="rot_bridge", description="Euler angles that do not jump."
    )
    commands = parser.add_subparsers(required=True, metavar="{demo,convert,log}")

    demo = commands.add_parser("demo", help="run the node on a simulated IMU, on this machine only")
    demo.add_argument("--plot", type=Path, default=Path("rot_bridge_demo.png"), metavar="OUT.png")
    demo.set_defaults(run=_demo)

    converter = commands.add_parser("convert", help="convert between rotation representations")
    converter.add_argument("source", help=CHOICES)
    converter.add_argument("target", help="as source")
    converter.add_argument(
        "values", nargs="+", help="one rotation or many; commas, brackets are ok"
    )
    converter.add_argument("--degrees", action="store_true", help="on both sides")
    converter.add_argument("--continuous", action="store_true", help="a series that does not jump")
    converter.set_defaults(run=_convert)

    _add_log_arguments(commands.add_parser("log", help="get the angles from a bag or a text table"))

    options, rest = parser.parse_known_args(_protect_negative_numbers(arguments))
    if rest and (options.run is not _convert or any(each.startswith("-") for each in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:  # Values after a flag.
        options.values += rest
    return options


def _protect_negative_numbers(arguments: list[str]) -> list[str]:
    """argparse takes -1e-3 for a flag, and cannot take a triple as either one word or three."""
    result: list[str] = []
    for word in arguments:
        numeric = re.fullmatch(r"([-+\d.,;e\s\])]|inf|nan)+", word, re.I) and word != "-"
        if numeric and result[-2:-1] == ["--mount-rpy-deg"] and len(split_list(result[-1])) < 3:
            result[-1] += f" {word}"
        else:
            result.append(f" {word}" if numeric and word.startswith("-") else word)
    return result


def _add_log_arguments(log: argparse.ArgumentParser) -> None:
    log.add_argument("path", type=Path, help="a ROS 1 or ROS 2 bag, or a text table")
    log.add_argument(
        "-o", "--output", type=Path, metavar="OUT.csv", help="default: standard output"
    )
    log.add_argument("--plot", type=Path, metavar="OUT.png", help="also .svg or .pdf")
    bags = log.add_argument_group("bags")
    bags.add_argument("--topic", help="needed if several hold orientations")
    bags.add_argument("--child-frame", metavar="FRAME", help="the frame to pick out of /tf")
    tables = log.add_argument_group("tables; a column is a name, or a number from 1")
    tables.add_argument("--columns", nargs=4, metavar=("X", "Y", "Z", "W"), help="the quaternion")
    tables.add_argument("--time-column", metavar="COLUMN", help="or SEC+NANOSEC, for a ROS stamp")
    tables.add_argument("--time-unit", choices=UNIT_DECIMALS)
    shared = log.add_argument_group("as the node's parameters")
    for name, definition in _LOG_SETTINGS.items():
        flag = f"--{name.replace('_', '-')}"
        if definition.kind is BOOLEAN:
            shared.add_argument(flag, action="store_const", const=True, help=definition.meaning)
        else:
            shared.add_argument(flag, metavar="VALUE", help=definition.help)
    log.set_defaults(run=_log)


def _convert(options: argparse.Namespace) -> None:
    source, target = parse_representation(options.source), parse_representation(options.target)
    values = parse_values(" ".join(options.values), source)
    result = convert(values, source.name, target.name, options.degrees, options.continuous)
    if source.sequence or target.sequence:
        unit = "degrees" if options.degrees else "radians"
        print(f"{source} -> {target}, in {unit}", file=sys.stderr)
    for row in np.atleast_2d(result):
        print(*(f"{value:.15g}" for value in row))


def _log(options: argparse.Namespace) -> None:
    given = {name: value for name in _LOG_SETTINGS if (value := getattr(options, name)) is not None}
    settings = Settings(**given)
    selection = Selection(
        options.path,
        settings,
        options.topic,
        options.child_frame,
        options.columns,
        settings.field_order if options.field_order else None,
        options.time_column,
        options.time_unit,
    )
    output = None if str(options.output) in ("-", "/dev/stdout") else options.output
    command.run(selection, output, options.plot)


def _demo(options: argparse.Namespace) -> None:
    from rot_bridge.logs.output.plot import Plot, check_format
    from rot_bridge.ros.demo import flight

    check_format(options.plot)
    check_destinations([options.plot])
    plot = Plot("A simulated IMU turns, rests on the pole, then loops", flight.SETTINGS)
    flight.run(plot.add)
    with atomic_write(options.plot) as draft:
        plot.save(draft)
    print(f"Saved the plot as {options.plot}")
