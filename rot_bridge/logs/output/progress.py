"""Standard error while a recording is read: advice, and on a terminal a progress bar."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from rot_bridge.logs.recording import Entry, Recording, single_entries
from rot_bridge.settings.advice import as_flags

_ENTRIES_PER_UPDATE = 1024


class Progress:
    """Keeps the lines and the bar from writing over each other."""

    def __init__(self) -> None:
        self._bar: Any = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def report(self, line: object) -> None:
        """Write one line, of text or of advice."""
        if self._bar is not None:
            self._bar.clear()
        print(as_flags(line), file=sys.stderr)

    def follow(self, recordings: Sequence[Recording]) -> list[Iterator[Entry]]:
        """Return the entries of each, and show how far they have got."""
        self.__exit__()  # The bar of an earlier pass.
        if sys.stderr.isatty():
            with suppress(ModuleNotFoundError):  # A table converts without the logs extra.
                from tqdm import tqdm

                layout = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
                self._bar = tqdm(total=1.0, bar_format=layout, leave=False)
        if self._bar is None:
            return [single_entries(each.entries) for each in recordings]
        return [self._watch(each, recordings) for each in recordings]

    def _watch(self, recording: Recording, among: Sequence[Recording]) -> Iterator[Entry]:
        entries = single_entries(recording.entries)
        for entry in entries:
            done = sum(min(each.progress(), 1.0) for each in among) / len(among)
            self._bar.update(done - self._bar.n)
            yield entry
            yield from islice(entries, _ENTRIES_PER_UPDATE)
