"""Standard error while a recording is read: remarks, and on a terminal a progress bar."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from rot_bridge.logs.recording import Entry, Recording

_ENTRIES_PER_UPDATE = 1024


class Progress:
    """Keeps remarks and the bar from writing over each other."""

    def __init__(self) -> None:
        self._bar: Any = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def report(self, line: str) -> None:
        """Write one line."""
        if self._bar is not None:
            self._bar.clear()
        print(line, file=sys.stderr)

    def follow(self, recording: Recording) -> Iterator[Entry]:
        """Return the entries, and show how far they have got."""
        self.__exit__()  # The bar of an earlier pass.
        if sys.stderr.isatty():
            with suppress(ModuleNotFoundError):  # A table converts without the logs extra.
                from tqdm import tqdm

                layout = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
                self._bar = tqdm(total=1.0, bar_format=layout, leave=False)
        return recording.entries if self._bar is None else self._watch(recording)

    def _watch(self, recording: Recording) -> Iterator[Entry]:
        for entry in recording.entries:
            self._bar.update(min(recording.progress(), 1.0) - self._bar.n)
            yield entry
            yield from islice(recording.entries, _ENTRIES_PER_UPDATE)
