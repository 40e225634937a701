"""Angles as text, with every digit."""

from collections.abc import Callable

from rot_bridge.rotation.quaternion import Triple


def make_formatter() -> Callable[[Triple], str]:
    """Return a function that joins three finite floats with commas, each as ``repr`` writes it.

    Finding the shortest digits is a fifth of converting a table, and orjson is far quicker at it.
    """
    try:
        from orjson import dumps
    except ModuleNotFoundError:  # A table converts without the logs extra.
        return _with_repr

    def with_orjson(angles: Triple) -> str:
        text: str = dumps(angles).decode()
        # Below 1e-4 and from 1e16, repr writes an exponent, and JSON spells the number otherwise.
        return _with_repr(angles) if "e" in text or "0.0000" in text else text[1:-1]

    return with_orjson


def _with_repr(angles: Triple) -> str:
    first, second, third = angles
    return f"{first!r},{second!r},{third!r}"
