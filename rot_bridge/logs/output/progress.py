"""Standard error while a recording is read: advice, and on a terminal a progress bar."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

from rot_bridge.advice import as_flags
from rot_bridge.logs.conversion import Conversion
from rot_bridge.logs.output.files import silence
from rot_bridge.logs.rows import Rows


class Progress:
    """Keeps the lines and the bar from writing over each other."""

    def __init__(self) -> None:
        self._bar: Any = None

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def report(self, line: object) -> None:
        """Write one line, of text or of advice."""
        if self._bar is not None:
            self._bar.clear()
        try:
            print(as_flags(line), file=sys.stderr, flush=True)
        except BrokenPipeError:  # Nobody reads on, but the files are still wanted.
            silence(sys.stderr)

    def follow(self, conversions: Sequence[Conversion]) -> list[Iterator[Rows]]:
        """Return the rows of each, and show how far they have got."""
        self.close()  # The bar of an earlier pass.
        if not sys.stderr.isatty():
            return [each.rows() for each in conversions]
        from tqdm import tqdm  # Slow to load.

        layout = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
        self._bar = tqdm(total=1.0, bar_format=layout, leave=False)
        return [self._watch(each, conversions) for each in conversions]

    def _watch(self, one: Conversion, among: Sequence[Conversion]) -> Iterator[Rows]:
        for rows in one.rows():
            done = sum(min(each.recording.progress(), 1.0) for each in among) / len(among)
            self._bar.update(done - self._bar.n)
            yield rows
