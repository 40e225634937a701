"""Figures, printed as rows of a Markdown table and judged against their targets."""

from collections.abc import Iterator
from typing import NamedTuple

HEADER = "| measure | value | target | from |\n| --- | --- | --- | --- |"


class Figure(NamedTuple):
    """One result."""

    name: str
    value: float
    detail: str = ""
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        """Whether it has a target, and falls short of it."""
        too_high = self.at_most is not None and not self.value <= self.at_most
        return too_high or (self.at_least is not None and not self.value >= self.at_least)

    def __str__(self) -> str:
        target = f"at most {self.at_most:g}" if self.at_most is not None else ""
        target += f"at least {self.at_least:g}" if self.at_least is not None else ""
        target += ": MISSED" if self.missed else ""
        return f"| {self.name} | {self.value:.2f} | {target} | {self.detail} |"


Figures = Iterator[Figure]


def time_ratio(name: str, ours_s: float, theirs_s: float, at_most: float | None = None) -> Figure:
    """A ratio of two times, which are shown in microseconds."""
    times = " / ".join(f"{s * 1e6:.{2 if s < 1e-5 else 0}f}" for s in (ours_s, theirs_s))
    return Figure(name, ours_s / theirs_s, f"{times} µs", at_most)
