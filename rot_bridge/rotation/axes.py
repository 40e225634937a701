"""Conventions for axes, written ``<world>_<body>`` with a letter for where each axis points."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np

from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.rotation.representations import parse_representation

ALIASES = {"optical": "rdf_rdf", "opengl": "rub_rub", "unity": "ruf_ruf"}

SPELLINGS = (
    "enu_flu (ROS), ned_frd (PX4, aerospace), optical (cameras), opengl, unity, or any "
    "WORLD_BODY with three letters each for where x, y and z point: enu_flu is a world of "
    "east, north, up and a body of forward, left, up"
)

# In east-north-up or forward-left-up coordinates. A world in body letters has forward as east.
_DIRECTIONS = {
    letter: sign * np.eye(3)[axis]
    for axis, both_ways in enumerate((("ef", "wb"), ("nl", "sr"), ("u", "d")))
    for sign, letters in zip((1, -1), both_ways, strict=True)
    for letter in letters
}


class Axes(NamedTuple):
    """One convention.

    No rotation leads to left-handed axes. But reversing all three axes of both the world and the
    body makes them right-handed and changes no attitude, so those reversed axes stand in here.
    """

    enu_from_world: Quaternion
    flu_from_body: Quaternion
    left_handed: bool
    vertical: int
    """The world's axis that points up or down."""
    forward: int
    """The body's axis that points forward or back."""


@cache
def parse_axes(name: str) -> Axes:
    """Return the convention of this lower-case name, or raise a ValueError that says why not."""
    match = re.fullmatch(r"([ewnsudfblr]{3})_([fblrud]{3})", ALIASES.get(name, name))
    if match is None:
        raise ValueError("the letters are e, w, n, s for the world only, and f, b, l, r, u, d")
    world, body = (np.column_stack([_DIRECTIONS[c] for c in part]) for part in match.groups())
    world_hand, body_hand = (round(np.linalg.det(each)) for each in (world, body))
    if not (world_hand and body_hand):
        raise ValueError(f"an axis is named twice in {match[2 if world_hand else 1]}")
    if world_hand != body_hand:
        left, right = match.groups() if world_hand < 0 else reversed(match.groups())
        raise ValueError(f"the handedness differs: {left} is left-handed and {right} right-handed")
    rotation_of = parse_representation("matrix").to_quaternion
    return Axes(
        rotation_of((world * world_hand).ravel().tolist()),
        rotation_of((body * body_hand).ravel().tolist()),
        left_handed=world_hand < 0,
        vertical=int(np.abs(world[2]).argmax()),
        forward=int(np.abs(body[0]).argmax()),
    )
