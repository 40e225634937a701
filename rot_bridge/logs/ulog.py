"""PX4's ULog, through pyulog."""

import io
import struct
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import Any

import numpy as np

from rot_bridge.advice import Adviser, suggest
from rot_bridge.logs.content import Content, doubt
from rot_bridge.logs.recording import Block, Recording, Report, block_of_rows
from rot_bridge.logs.sources import Source
from rot_bridge.messages.known_types import PX4
from rot_bridge.messages.sample import Sample
from rot_bridge.rotation.labels import suggests_quaternion

_USUAL_TOPIC = "vehicle_attitude"
_MOST_UNPACKED_MB = 250  # pyulog needs the whole file in memory.
_BLOCK_ROWS = 4096
_FILE_HEADER_BYTES, _MESSAGE_HEADER_BYTES = 16, 3
_FLAGS = struct.Struct("<2xc16x3Q")  # The message's kind, and where appended data start.


def is_ulog(content: Content) -> bool:
    return content.start.startswith(b"ULog\x01\x12\x35")


def read_ulog(content: Content, source: Source, report: Report, adviser: Adviser) -> Recording:
    """Open one topic. A further instance of it is named as ``topic:1``."""
    data = content.file.read(_MOST_UNPACKED_MB * 10**6 if content.is_gzip else -1)
    if content.file.read(1):
        raise ValueError(
            f"this ULog unpacks to over {_MOST_UNPACKED_MB} MB: unpack it with gzip -d first"
        )
    formats = _parse(data, parse_header_only=True).message_formats
    fields = {name: found for name, form in formats.items() if (found := _quaternions(form))}
    log = _parse(data, message_name_filter_list=list(fields))
    if log.file_corruption:
        adviser.say(doubt("ulog", "the ULog is damaged in places, which are left out"))
    elif _is_cut(data):
        text = "the ULog is truncated within a message, and is read up to the cut"
        adviser.say(doubt("ulog", text))
    topics = {
        f"{sub.name}:{sub.multi_id}" if sub.multi_id else sub.name: sub for sub in log.data_list
    }
    name = _choose_topic(source.topic, list(topics))
    columns, offered = topics[name].data, fields[topics[name].name]
    field = source.settings.field or offered[0]
    if field not in offered:
        raise ValueError(f"{name} has no quaternion {field!r}: {suggest(field, offered)}")

    title, count, done = f"{source.path.name}: {name}", len(columns["timestamp"]), 0
    others = ", ".join(topic for topic in topics if topic != name) if not source.topic else ""
    also = f"; --topic also offers {others}" if others else ""
    report(f"{title}: PX4 ULog, {count} messages; w, x, y, z from {field}{also}")

    def entries() -> Iterator[Block]:
        nonlocal done
        for done in range(0, count, _BLOCK_ROWS):
            rows = slice(done, done + _BLOCK_ROWS)
            values = np.array([columns[f"{field}[{i}]"][rows] for i in "1230"], float).T
            times_us = columns["timestamp"][rows]
            texts = np.array(
                [f"{us // 10**6}.{us % 10**6:06d}" for us in times_us.tolist()], object
            )
            places, times_ns = done + 1 + np.arange(len(values)), times_us.astype(np.int64) * 1000
            yield block_of_rows(Sample((), axes=PX4.axes), places, values, times_ns, texts)

    return Recording(title, entries(), "message", True, lambda: done / count)


class _Unlooped(io.BytesIO):
    """pyulog steps back from a damaged definition that runs past the end, and would for ever."""

    _MOST_RETURNS = 100

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._size, self._returns = len(data), 0

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if offset < 0 and self.tell() == self._size:
            self._returns += 1
            if self._returns > self._MOST_RETURNS:
                return self._size
        return super().seek(offset, whence)


def _parse(data: bytes, **options: Any) -> Any:
    from pyulog import ULog

    try:
        with redirect_stdout(io.StringIO()):  # Its output would end up among the angles.
            return ULog(_Unlooped(data), **options)
    except Exception as error:  # What it raises differs from version to version.
        raise ValueError(
            f"pyulog cannot read this ULog ({error}): check that it is whole"
        ) from None


def _is_cut(data: bytes) -> bool:
    """Say whether the last message is incomplete, which pyulog passes over in silence."""
    offset = _FILE_HEADER_BYTES
    if len(data) >= offset + _FLAGS.size:
        kind, *appended = _FLAGS.unpack_from(data, offset)
        if kind == b"B":  # A crash dump may be appended in the middle of a message.
            offset = max(offset, *appended)
    while offset + _MESSAGE_HEADER_BYTES <= len(data):
        offset += _MESSAGE_HEADER_BYTES + data[offset] + 256 * data[offset + 1]
    return offset != len(data)


def _quaternions(message_format: Any) -> list[str]:
    """Return the fields that hold one, plainest first: ``q`` before ``delta_q_reset``."""
    arrays = [name for kind, size, name in message_format.fields if (kind, size) == ("float", 4)]
    return sorted(filter(suggests_quaternion, arrays), key=len)


def _choose_topic(wanted: str | None, topics: list[str]) -> str:
    if not topics:
        raise ValueError("the ULog holds no message with a quaternion: log vehicle_attitude")
    name = (wanted or (topics[0] if len(topics) == 1 else _USUAL_TOPIC)).removesuffix(":0")
    if name not in topics:
        raise ValueError(f"no quaternions on {name!r}; choose a --topic: {suggest(name, topics)}")
    return name
