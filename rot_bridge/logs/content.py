"""What a file or a pipe holds, whatever its name, and unpacked if it is gzip."""

import gzip
import io
import os
import zlib
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any

from rot_bridge.logs.recording import Report
from rot_bridge.logs.table.text.lines import Lines

_GZIP = b"\x1f\x8b"


class Content:
    """Can be read once, as bytes or as lines."""

    def __init__(self, path: Path, files: ExitStack, report: Report) -> None:
        self._stored = stored = files.enter_context(path.open("rb"))
        self._size = os.fstat(stored.fileno()).st_size if stored.seekable() else 0
        self.is_gzip = stored.peek(len(_GZIP)).startswith(_GZIP)
        self.file: io.BufferedReader[Any] = (
            io.BufferedReader(_Unpacked(stored, report)) if self.is_gzip else stored
        )
        self.start = self.file.peek(io.DEFAULT_BUFFER_SIZE)
        """The first bytes."""

    @cached_property
    def lines(self) -> Lines:
        """The text. Raises ValueError if it is none."""
        return Lines(self.file)

    def progress(self) -> float:
        """Return how much has been read, from 0 to 1."""
        return self._stored.tell() / self._size if self._size else 0.0


class _Unpacked(io.RawIOBase):
    """Gives what a truncated gzip file holds up to the cut."""

    def __init__(self, stored: io.BufferedReader, report: Report) -> None:
        self._gzip, self._report = gzip.GzipFile(fileobj=stored), report
        self._is_cut = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            return 0 if self._is_cut else self._gzip.readinto1(buffer)
        except EOFError:
            self._is_cut = True
            self._report("warning: the gzip file is truncated, and is read up to the cut")
            return 0
        except (zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"the gzip file is damaged ({error}): get another copy") from None
