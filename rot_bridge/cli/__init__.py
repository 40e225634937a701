"""The ``rot_bridge`` command: ``demo``, ``convert`` and ``log``."""

import argparse
import os
import signal
import sys

from rot_bridge.cli import convert, demo, log
from rot_bridge.cli.words import expand_old_abbreviations, protect_negative_numbers

_COMMANDS = {"demo": demo, "convert": convert, "log": log}
_LOGS_EXTRA = {"backports", "lz4", "matplotlib", "pyulog", "rosbags", "yaml"}
_GET_LOGS_EXTRA = (
    "install the logs extra, with pip install '.[logs]' in the clone; in a colcon workspace, "
    "pip install rosbags matplotlib pyulog pyyaml tqdm"
)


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
        cure = _GET_LOGS_EXTRA if missing in _LOGS_EXTRA else "source ROS"
        print(f"rot_bridge: this needs {missing}: {cure}, then retry", file=sys.stderr)
        return 1
    except (ValueError, OSError, ImportError) as error:
        print(f"rot_bridge: {error}", file=sys.stderr)
        return 1
    return 0


class _PrintVersion(argparse.Action):
    """argparse's own action needs the version beforehand, which would slow every command."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(parser.prog, version("rot_bridge"))
        parser.exit()


def _parse(arguments: list[str]) -> argparse.Namespace:
    arguments = protect_negative_numbers(expand_old_abbreviations(arguments))
    parser = argparse.ArgumentParser(
        prog="rot_bridge", description="Euler angles that do not jump."
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="print the version")
    commands = parser.add_subparsers(required=True, metavar=f"{{{','.join(_COMMANDS)}}}")

    for name, command in _COMMANDS.items():
        subparser = commands.add_parser(name, help=command.SUMMARY)
        command.add_arguments(subparser, arguments)
        subparser.set_defaults(run=command.run)

    options, rest = parser.parse_known_args(arguments)
    if rest and (options.run is not convert.run or any(each.startswith("-") for each in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:  # Values after a flag.
        options.values += rest
    return options
