"""``rot_bridge convert``."""

import argparse
import sys

from rot_bridge.continuity.series import convert_series
from rot_bridge.rotation.notation import CHOICES, parse_notation
from rot_bridge.rotation.rotations import Rotations, summarise

SUMMARY = "convert between rotation representations"


def add_arguments(parser: argparse.ArgumentParser, _: list[str]) -> None:
    parser.add_argument("source", help=CHOICES)
    parser.add_argument("target", help="as source")
    parser.add_argument("values", nargs="+", help="one rotation or many; commas, brackets are ok")
    parser.add_argument("--degrees", action="store_true", help="where a name gives no unit")
    parser.add_argument("--continuous", action="store_true", help="a series that does not jump")


def run(options: argparse.Namespace) -> None:
    """Print each rotation on a line of its own, and on standard error what was assumed."""
    source = parse_notation(options.source, options.degrees)
    target = parse_notation(options.target, options.degrees)
    batch = Rotations.of(" ".join(options.values), source)
    results = convert_series(batch, target) if options.continuous else batch.convert(target)
    print(*summarise(batch, target), sep="\n", file=sys.stderr)
    for row in results:
        print(*(f"{value:.15g}" for value in row))
