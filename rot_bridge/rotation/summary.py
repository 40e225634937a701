"""What a conversion assumed, in words, for those who cannot see it from the numbers."""

import numpy as np

from rot_bridge.rotation.notation import Notation
from rot_bridge.rotation.representations import MOST_RADIANS
from rot_bridge.rotation.rotations import Rotations


def summarise(batch: Rotations, target: Notation) -> list[str]:
    """Say how many rotations were read and in which units; then what looks like a mistake."""
    source, count = batch.notation, len(batch.rows)
    lines = [f"{count} {'rotation' if count == 1 else 'rotations'} from {source} to {target}"]
    if _may_be_one_pose(batch):
        lines.append("if these six numbers are a position and a rotation, give only the last three")
    if not source.degrees and (angle := _largest_angle(batch)) > MOST_RADIANS:
        lines.append(
            f"{angle:.4g} radians is more than a whole turn: "
            f"if the angles are in degrees, write {source.spelling}_deg"
        )
    return lines


def _may_be_one_pose(batch: Rotations) -> bool:
    """A pose has x, y and z before its rotation vector. Under an arm's name, it is refused."""
    source = batch.notation
    is_vector = source.representation.name == "rotation_vector"
    return is_vector and not source.is_an_arms and batch.rows.shape == (2, 3)


def _largest_angle(batch: Rotations) -> float:
    representation = batch.notation.representation
    angles = np.abs(batch.rows[:, representation.angular])
    if representation.name == "rotation_vector":
        with np.errstate(over="ignore"):
            angles = np.linalg.norm(angles, axis=1)
    return float(angles.max(initial=0.0))
