"""Sorting the rows of a run into the curves of its plot."""

from collections.abc import Iterable, Iterator

from rot_bridge.attitude.relative.frame_filter import name_of
from rot_bridge.logs.conversion import Conversion, OutputRow
from rot_bridge.logs.output.plot import Plot

_MOST_NAME_CHARACTERS = 40


def plotted(
    rows: Iterable[OutputRow], conversions: Iterable[Conversion], plot: Plot
) -> Iterator[OutputRow]:
    """Pass the rows on. Each stream gets a curve, and one more for each further frame of it."""
    curves = {(each, 0): plot.new_curve(each.label) for each in conversions}
    frames: dict[tuple[Conversion, int], bytes] = {}
    for row in rows:
        conversion, time, record = row
        key = conversion, record.lane
        if key not in frames:
            frames[key] = record.sample.frame
            curves[key] = curves.get(key) or plot.new_curve()
        curves[key].add(
            float(time or "nan"), record.angles, record.near_lock, restarts=record.restarts
        )
        yield row

    mixed = {conversion for conversion, lane in frames if lane}
    for (conversion, lane), frame in frames.items():
        if conversion in mixed:
            name = "other frames" if lane == 16 else name_of(frame) or "no frame"
            label = f"{conversion.label} {name:.{_MOST_NAME_CHARACTERS}}"
            curves[conversion, lane].label = label.strip()
