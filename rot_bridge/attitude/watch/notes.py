"""Oddities of a stream, each of which is worth saying once."""

from collections.abc import Callable


class Notes:
    """Passes the first note of each kind on to ``warn``, and keeps it for the diagnostics."""

    def __init__(self, warn: Callable[[str], object]) -> None:
        self.by_kind: dict[str, str] = {}
        self._warn = warn

    def add(self, kind: str, text: str) -> None:
        """Note an oddity, unless one of this kind is known."""
        if kind not in self.by_kind:
            self.by_kind[kind] = text
            self._warn(text)
