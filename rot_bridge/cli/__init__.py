"""The ``rot_bridge`` command: ``echo``, ``demo``, ``convert`` and ``log``."""

import argparse
import signal
import sys

from rot_bridge.advice import AdviceError, as_flags, printable
from rot_bridge.cli import convert, demo, echo, log
from rot_bridge.cli.setting_flags import protect_negative_numbers
from rot_bridge.installing import pip_command
from rot_bridge.logs.output.files import silence

_COMMANDS = {"echo": echo, "demo": demo, "convert": convert, "log": log}
_ROSBAGS = "rosbags>=0.11.9,<0.12"
_FOR_LOG = ["charset-normalizer>=3.5.3", "matplotlib", "orjson", "pyyaml", "tqdm", _ROSBAGS]
_PIP_ARGUMENTS = {
    # Nearly every run of log needs these, so their absence is the time to install the rest too.
    **dict.fromkeys(("charset_normalizer", "orjson", "tqdm"), _FOR_LOG),
    **{name: [_ROSBAGS] for name in ("backports", "lz4", "rosbags")},
    "matplotlib": ["matplotlib"],
    "pyulog": ["--no-deps", "pyulog"],  # It asks for a newer numpy than it needs.
    "yaml": ["pyyaml"],
}
"""What installs each module of the logs extra."""


def main(arguments: list[str] | None = None) -> int:
    """Run one command. Bad input is one message on standard error and exit status 1."""
    for number in (signal.SIGTERM, signal.SIGHUP):  # So that temporary files are removed.
        if signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
            signal.signal(number, signal.default_int_handler)
    try:
        options = _parse(sys.argv[1:] if arguments is None else arguments)
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # As under `| head`, which has had all that it wants.
        silence(sys.stdout)
    except KeyboardInterrupt:
        return 130
    except ModuleNotFoundError as error:
        missing = str(error.name).partition(".")[0]
        to_install = _PIP_ARGUMENTS.get(missing)
        cure = f"Run: {pip_command(*to_install)}" if to_install else "Source ROS, then retry"
        return _fail(f"this needs {missing}. {cure}")
    except AdviceError as error:
        return _fail(as_flags(error.advice))
    except (ValueError, OSError, ImportError) as error:
        return _fail(str(error))
    return 0


def _fail(text: str) -> int:
    try:
        print(*map(printable, f"rot_bridge: {text}".split("\n")), sep="\n", file=sys.stderr)
    except BrokenPipeError:
        silence(sys.stderr)
    return 1


class _PrintVersion(argparse.Action):
    """argparse's own action needs the version beforehand, which would slow every command."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(parser.prog, version("rot_bridge"))
        parser.exit()


def _parse(arguments: list[str]) -> argparse.Namespace:
    arguments = protect_negative_numbers(arguments)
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
    if rest and ("values" not in options or any(each.startswith("-") for each in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:  # Values after a flag.
        options.values += rest
    return options
