"""Draws the figures of docs/continuity.md: python docs/images/draw.py ximu_quaternion.csv"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from rot_bridge import EulerTracker, compose, convert

COLOURS = {"unwrapped": "#d1495b", "continuous": "#0b5cad", "smooth": "#1b9e77"}


def yaw_deg(quaternions: NDArray[np.float64], continuity: str) -> list[float]:
    """Track a series, and return its yaw."""
    tracker = EulerTracker(degrees=True, continuity=continuity)
    return [tracker.update(q)[2] for q in quaternions]


def at_rest() -> Figure:
    """A minute at 200 Hz, nose straight up."""
    noise = np.random.default_rng(0).normal(0, 0.05, (12_000, 3))
    poses = convert(compose([0, 90, 0], noise, "rpy", degrees=True), "rpy", "quaternion", True)
    figure = Figure(figsize=(8, 2.8), constrained_layout=True)
    panel = figure.subplots()
    time = np.arange(len(poses)) / 200
    for mode in ("unwrapped", "continuous"):
        panel.plot(time, yaw_deg(poses, mode), color=COLOURS[mode], label=mode)
    panel.set(xlabel="time (s)", ylabel="yaw (deg)", title="At rest on the pole, 0.05° of noise")
    panel.legend()
    return figure


def near_miss() -> Figure:
    """Loops that pass the pole inside and outside the default's tolerance."""
    pitch = np.arange(65, 115, 0.1)
    loop = np.outer(pitch, [0, 1, 0])
    figure = Figure(figsize=(8, 2.8), constrained_layout=True)
    for panel, miss in zip(figure.subplots(1, 2, sharey=True), (0.2, 2.0), strict=True):
        angles = compose(loop, [0, 0, miss], "rpy", degrees=True)
        poses = convert(angles, "rpy", "quaternion", degrees=True)
        for (mode, colour), width in zip(COLOURS.items(), (4, 2.2, 1.2), strict=True):
            panel.plot(pitch, yaw_deg(poses, mode), color=colour, lw=width, label=mode)
        panel.set(xlabel="way round the loop (deg)", title=f"Missing the pole by {miss:g}°")
    figure.axes[0].set_ylabel("yaw (deg)")
    figure.axes[0].legend()
    return figure


def choices() -> Figure:
    """The x-IMU recording, whose quaternions are stored w first and inverted."""
    w, x, y, z = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)[:, 1:].T
    poses = np.column_stack([-x, -y, -z, w])[:2560]
    figure = Figure(figsize=(9, 3), constrained_layout=True)
    settings = {
        "the default": {},
        "continuity: smooth": {"continuity": "smooth"},
        "sequence: syxz": {"sequence": "syxz"},
    }
    for panel, title in zip(figure.subplots(1, 3, sharey=True), settings, strict=True):
        tracker = EulerTracker(degrees=True, **settings[title])
        panel.plot(np.arange(len(poses)) / 128, [tracker.update(q) for q in poses])
        panel.set(xlabel="time (s)", title=title)
    figure.axes[0].set_ylabel("angle (deg)")
    figure.axes[0].legend(["first", "second", "third"])
    return figure


for draw in (at_rest, near_miss, choices):
    draw().savefig(Path(__file__).with_name(f"{draw.__name__}.png"), dpi=100)
