"""The table of angles."""

from rot_bridge.messages.sample import NS_PER_S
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
    seconds, nanoseconds = divmod(abs(stamp_ns), NS_PER_S)
    return f"{'-' if stamp_ns < 0 else ''}{seconds}.{nanoseconds:09}"
