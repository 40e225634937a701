"""Reading a bag from front to back, for when the index at its end is missing.

A recorder that is killed, or a copy that is cut short, leaves such a bag, and rosbags refuses it.
"""

import bz2
import importlib
import io
import sqlite3
import struct
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import lz4.frame

_zstd = importlib.import_module(
    "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
)
_DECOMPRESSORS = {
    b"bz2": bz2.BZ2Decompressor,
    b"lz4": lz4.frame.LZ4FrameDecompressor,
    b"zstd": _zstd.ZstdDecompressor,
}
_DAMAGE = (EOFError, KeyError, OSError, RuntimeError, ValueError, struct.error, _zstd.ZstdError)
_MAX_RECORD_BYTES = 1 << 30


class Topic(NamedTuple):
    """A topic of a bag."""

    name: str
    type: str
    definition: str
    """The text that defines the type; empty if the bag has none."""


Messages = Iterator[tuple[Topic, int, bytes]]


def salvage(path: Path) -> Messages:
    """Yield the topic, time and bytes of each whole message, up to the first damage."""
    with path.open("rb") as file, suppress(sqlite3.DatabaseError, *_DAMAGE):
        magic = file.read(8)
        if magic == b"\x89MCAP0\r\n":
            yield from _mcap(file, {}, {})
        elif magic + file.read(5) == b"#ROSBAG V2.0\n":
            yield from _ros1(file, {})
        else:
            yield from _sqlite(path)


def _block(file: BinaryIO, length_format: str = "<I", *, whole: bool = True) -> bytes:
    """Read a length, then that many bytes."""
    (length,) = struct.unpack(length_format, file.read(struct.calcsize(length_format)))
    data = file.read(min(length, _MAX_RECORD_BYTES))
    if whole and len(data) < length:
        raise EOFError
    return data


def _chunk(data: bytes, compression: bytes) -> io.BytesIO:
    """Unpack as much as there is: of a chunk that was cut short, the start is still good."""
    if compression not in (b"", b"none"):
        data = _DECOMPRESSORS[compression]().decompress(data)
    return io.BytesIO(data)


def _mcap(
    file: BinaryIO, schemas: dict[bytes, tuple[str, str]], topics: dict[bytes, Topic]
) -> Messages:
    schema, channel, message, chunk = b"\x03", b"\x04", b"\x05", b"\x06"
    while opcode := file.read(1):
        record = io.BytesIO(_block(file, "<Q", whole=opcode != chunk))
        if opcode == schema:
            key, name, _encoding = record.read(2), _block(record), _block(record)
            schemas[key] = name.decode(), _block(record).decode()
        elif opcode == channel:
            key, schema_key = record.read(2), record.read(2)
            topics[key] = Topic(_block(record).decode(), *schemas.get(schema_key, ("", "")))
        elif opcode == message:
            key, log_time = struct.unpack("<2s4xQ8x", record.read(22))
            yield topics[key], log_time, record.read()
        elif opcode == chunk:
            record.seek(28)  # Past two times, a size and a checksum.
            compression = _block(record)
            yield from _mcap(
                _chunk(_block(record, "<Q", whole=False), compression), schemas, topics
            )


def _ros1_fields(data: bytes) -> dict[bytes, bytes]:
    stream, fields = io.BytesIO(data), {}
    while stream.tell() < len(data):
        name, _, value = _block(stream).partition(b"=")
        fields[name] = value
    return fields


def _ros1(file: BinaryIO, topics: dict[bytes, Topic]) -> Messages:
    message, chunk, connection = b"\x02", b"\x05", b"\x07"
    while file.read(1):
        file.seek(-1, io.SEEK_CUR)
        header = _ros1_fields(_block(file))
        data = _block(file, whole=header[b"op"] != chunk)
        if header[b"op"] == connection:
            fields = _ros1_fields(data)
            topics[header[b"conn"]] = Topic(
                header[b"topic"].decode(),
                fields[b"type"].decode().replace("/", "/msg/"),
                fields[b"message_definition"].decode(),
            )
        elif header[b"op"] == message:
            seconds, nanoseconds = struct.unpack("<II", header[b"time"])
            yield topics[header[b"conn"]], seconds * 10**9 + nanoseconds, data
        elif header[b"op"] == chunk:
            yield from _ros1(_chunk(data, header[b"compression"]), topics)


def _sqlite(path: Path) -> Messages:
    # What a killed recorder wrote last is in the write-ahead log, which "immutable" would ignore.
    mode = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)) as database:
        database.execute("PRAGMA writable_schema = ON")  # Accept a file shorter than it claims.
        definitions = {}
        with suppress(sqlite3.DatabaseError):  # Bags have had this table since Iron.
            query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
            definitions = dict(database.execute(query))
        topics = {
            key: Topic(name, type_name, definitions.get(type_name, ""))
            for key, name, type_name in database.execute("SELECT id, name, type FROM topics")
        }
        for key, time, data in database.execute("SELECT topic_id, timestamp, data FROM messages"):
            yield topics[key], time, data or b""
