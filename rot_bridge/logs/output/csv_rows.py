"""The table of angles."""

from decimal import Decimal

from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.angles import AngleSettings


def header(settings: AngleSettings, has_time: bool) -> str:
    """Return the first line, which names the sequence, each axis and the unit."""
    sequence = SEQUENCES[settings.sequence]
    pairs = zip(sequence.labels, sequence.name[1:], strict=True)
    angles = [f"{sequence.name}_{label}_{axis}_{settings.unit}" for label, axis in pairs]
    return ",".join(["time_s" if has_time else "row", *angles]) + "\n"


def row(time: str, angles: Triple) -> str:
    """Return one line, with every digit of the angles."""
    return f"{time},{angles[0]!r},{angles[1]!r},{angles[2]!r}\n"


def seconds_text(stamp_ns: int) -> str:
    """Write a stamp exactly: a float would round its last digits."""
    return f"{Decimal(stamp_ns).scaleb(-9):f}"
