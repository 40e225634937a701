"""``rot_bridge convert``."""

import argparse
import sys

import numpy as np

from rot_bridge.api import convert
from rot_bridge.rotation.pasted import parse_values
from rot_bridge.rotation.representations import CHOICES, parse_representation

SUMMARY = "convert between rotation representations"


def add_arguments(parser: argparse.ArgumentParser, _: list[str]) -> None:
    """Declare the command's arguments."""
    parser.add_argument("source", help=CHOICES)
    parser.add_argument("target", help="as source")
    parser.add_argument("values", nargs="+", help="one rotation or many; commas, brackets are ok")
    parser.add_argument("--degrees", action="store_true", help="on both sides")
    parser.add_argument("--continuous", action="store_true", help="a series that does not jump")


def run(options: argparse.Namespace) -> None:
    """Print each rotation on a line of its own."""
    source, target = parse_representation(options.source), parse_representation(options.target)
    values = parse_values(" ".join(options.values), source)
    result = convert(values, source.name, target.name, options.degrees, options.continuous)
    if source.sequence or target.sequence:
        unit = "degrees" if options.degrees else "radians"
        print(f"{source} -> {target}, in {unit}", file=sys.stderr)
    for row in np.atleast_2d(result):
        print(*(f"{value:.15g}" for value in row))
