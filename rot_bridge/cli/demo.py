"""``rot_bridge demo``."""

import argparse
from pathlib import Path

from rot_bridge.logs.output.files import atomic_write, check_destinations

SUMMARY = "run the node on a simulated IMU, in a local DDS domain of its own"


def add_arguments(parser: argparse.ArgumentParser, _: list[str]) -> None:
    parser.add_argument("--plot", type=Path, default=Path("rot_bridge_demo.png"), metavar="OUT.png")


def run(options: argparse.Namespace) -> None:
    """Fly, and save the plot. The other commands work without matplotlib and ROS."""
    from rot_bridge.logs.output.plot import Plot, check_format
    from rot_bridge.viewers.demo import flight

    check_format(options.plot)
    check_destinations([options.plot])
    plot = Plot(
        "A simulated IMU turns, rests on the pole, loops, then is tipped by hand", flight.SETTINGS
    )
    flight.run(plot.new_curve().add)
    with atomic_write(options.plot) as draft:
        plot.save(draft)
    print(f"Saved the plot as {options.plot}")
