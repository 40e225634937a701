"""A queue on disk, so that one pass over a bag can serve streams that each keep their own pace."""

import io
import pickle
from collections import deque
from collections.abc import Iterator
from typing import IO, Any


class Spool:
    """Keeps fewer than ``most`` items in memory, and the rest in a file that others may share."""

    def __init__(self, file: IO[bytes], most: int) -> None:
        self._file, self._most = file, most
        self._places: deque[int] = deque()
        self._newest: list[Any] = []

    def add(self, item: Any) -> None:
        self._newest.append(item)
        if len(self._newest) == self._most:
            try:
                self._places.append(self._file.seek(0, io.SEEK_END))
                pickle.dump(self._newest, self._file)
                self._file.flush()
            except OSError as error:
                raise ValueError(
                    f"cannot keep a copy of the chosen topics ({error.strerror}): set TMPDIR to a "
                    "folder with room"
                ) from None
            self._newest = []

    def take(self) -> list[Any]:
        """Remove the oldest items, and return them. There are none only if it is empty."""
        if self._places:
            return self._load(self._places.popleft())
        items, self._newest = self._newest, []
        return items

    def __iter__(self) -> Iterator[Any]:
        for place in self._places:
            yield from self._load(place)
        yield from self._newest

    def _load(self, place: int) -> list[Any]:
        self._file.seek(place)
        items: list[Any] = pickle.load(self._file)
        return items
