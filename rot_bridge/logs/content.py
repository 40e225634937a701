"""What a file or a pipe holds: its format, its bytes or its lines, unpacked if it is gzip."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from charset_normalizer import from_bytes

from rot_bridge.advice import Advice, Adviser, Severity

HEAD_LINES = 2000
"""How much of a text is looked at to learn its format and its columns."""

MOST_LINE_LENGTH = 1_000_000

UNREADABLE = "?"
"""Stands in for what cannot be read, so that its row is skipped and counted."""

Chunk = tuple[int, str]
"""The number of a line, and some whole lines from there on."""

ROS1, MCAP, SQLITE, ZSTD = ".bag", ".mcap", ".db3", ".zstd"
MAGIC = {
    ROS1: b"#ROSBAG V2.0\n",
    MCAP: b"\x89MCAP0\r\n",
    SQLITE: b"SQLite format 3\0",
    ZSTD: b"\x28\xb5\x2f\xfd",
}
_GZIP = b"\x1f\x8b"
_LEAST_CHUNK_LENGTH, _MOST_CHUNK_LENGTH = 200_000, 500_000
# With more code pages to choose from, a Windows µs is taken for Chinese.
_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_32", "latin_1"]
_WITH_NULS = [*_ENCODINGS, "utf_16_le", "utf_16_be"]  # Any other bytes fit these too, as Chinese.
_BINARY = re.compile(r"[\x01-\x08]|\0{64}[^\0]")


def doubt(kind: str, text: str, subject: str = "") -> Advice:
    """Return a warning that the file contradicts itself, though its numbers are given."""
    return Advice(kind, text, subject, severity=Severity.DOUBT)


def format_of(source: Path | bytes) -> str:
    """Return the usual ending of a bag's file that starts so, or "" if it is none."""
    if isinstance(source, Path):
        with source.open("rb") as file:
            return format_of(file.read(max(map(len, MAGIC.values()))))
    return next((suffix for suffix, magic in MAGIC.items() if source.startswith(magic)), "")


class Content:
    """Can be read once."""

    def __init__(self, path: Path, files: ExitStack, adviser: Adviser) -> None:
        self.files = files
        self._stored = stored = files.enter_context(path.open("rb"))
        self._size = os.fstat(stored.fileno()).st_size if stored.seekable() else 0
        self.is_gzip = stored.peek(len(_GZIP)).startswith(_GZIP)
        self.file: io.BufferedReader[Any] = (
            io.BufferedReader(_Unpacked(stored, adviser)) if self.is_gzip else stored
        )
        self.start = self.file.peek(io.DEFAULT_BUFFER_SIZE)
        """The first bytes."""

    def progress(self) -> float:
        """Return how much has been read, from 0 to 1."""
        return self._stored.tell() / self._size if self._size else 0.0


class Text:
    """Keeps the first lines to be looked at, and streams the rest once."""

    def __init__(self, content: Content) -> None:
        # Whole characters only, in any of the encodings.
        ends = range(min(len(content.start), 4096) // 4 * 4, 0, -4)
        start = content.start[: next((end for end in ends if content.start[end - 1] < 128), 0)]
        encodings = _WITH_NULS if b"\0" in start else _ENCODINGS
        match = from_bytes(start, threshold=100, cp_isolation=encodings).best()
        if match is None or _BINARY.search(str(match)[:1024]):
            raise ValueError(
                "expected a ROS bag (.bag, .db3, .mcap or its folder), a ULog or text, got other "
                "binary data: unpack it or export it as CSV"
            )
        codec = "utf_8_sig" if match.encoding in ("ascii", "utf_8") else match.encoding
        self.encoding = codec.removesuffix("_sig").replace("_", "-").upper()
        self._file = content.files.enter_context(io.TextIOWrapper(content.file, codec, "replace"))
        self.has_ended = False
        self.head: list[str] = []
        self._count = size = 0
        while self._count < HEAD_LINES and size < 1.5 * MOST_LINE_LENGTH and not self.has_ended:
            self.head += lines_of(text := self._read(0))
            size += len(text)
        self.filled_head = [line for line in self.head if line.strip() and line[0] != "#"]
        """The first lines that are neither blank nor a comment."""

    def mostly_match(self, pattern: re.Pattern[str]) -> bool:
        """Say whether most of the first lines start so."""
        return len([*filter(pattern.match, self.filled_head)]) > len(self.filled_head) / 2

    def chunks(self) -> Iterator[Chunk]:
        """Yield the head, and then the rest a few thousand lines at a time."""
        yield 1, (head := "".join(self.head))
        length = min(max(len(head), _LEAST_CHUNK_LENGTH), _MOST_CHUNK_LENGTH)
        while not self.has_ended:
            first = self._count + 1
            if text := self._read(length):
                yield first, text

    def _read(self, length: int) -> str:
        """Read so many characters, and on to the end of the line."""
        text = self._file.read(length) + self._file.readline(MOST_LINE_LENGTH + 1)
        self.has_ended = not text
        if "\0" in text:
            # A power cut pads a file with NULs. Before a digit, one may have replaced a sign.
            text = re.sub(r"(?<=[^\n\0])\0+(?=[\d.])", UNREADABLE, text.rstrip("\0"))
            text = text.replace("\0", "")
        if len(text) - text.rfind("\n", 0, -1) - 1 - text.endswith("\n") > MOST_LINE_LENGTH:
            number = self._count + text.count("\n", 0, -1) + 1
            raise ValueError(
                f"line {number} is over 1 MB long: expected a table with a sample on each line"
            )
        self._count += text.count("\n")
        return text


def lines_of(text: str) -> list[str]:
    """Unlike ``splitlines``, this takes no form feed for a line end."""
    return io.StringIO(text).readlines()


class _Unpacked(io.RawIOBase):
    """Gives what a truncated gzip file holds up to the cut."""

    def __init__(self, stored: io.BufferedReader, adviser: Adviser) -> None:
        self._gzip, self._adviser = gzip.GzipFile(fileobj=stored), adviser

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            return self._gzip.readinto1(buffer)
        except EOFError:
            self._adviser.say(
                doubt("gzip", "the gzip file is truncated, and is read up to the cut")
            )
            return 0
        except (zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"the gzip file is damaged ({error}): get another copy") from None
