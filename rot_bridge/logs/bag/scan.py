"""Reading a bag's file from front to back, for when rosbags cannot.

A recorder that is killed, or a copy that is cut short, leaves a file with no index. rosbags also
refuses whole files, such as an MCAP that ROS 2 did not write.
"""

import bz2
import io
import sqlite3
import struct
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import lz4.frame

from rot_bridge.logs.bag import zstd
from rot_bridge.logs.bag.formats import MAGIC, MCAP, ROS1, format_of
from rot_bridge.messages.field_path import full_type_name

_DECOMPRESSORS = {
    b"bz2": bz2.BZ2Decompressor,
    b"lz4": lz4.frame.LZ4FrameDecompressor,
    b"zstd": zstd.Decompressor,
}
_MAX_RECORD_BYTES = 1 << 30

DAMAGE = (
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    ValueError,
    sqlite3.DatabaseError,
    struct.error,
    zstd.ZstdError,
)
"""What ``scan`` raises where a file stops making sense."""


class Topic(NamedTuple):
    """A topic of a bag."""

    name: str
    type: str
    definition: str
    """The text that defines the type; empty if the bag has none."""
    encoding: str
    """Of its messages, as MCAP names it: ``cdr`` for ROS 2, ``ros1``, ``json`` and so on."""


Messages = Iterator[tuple[Topic, int, bytes]]


def scan(path: Path) -> Messages:
    """Yield the topic, time and bytes of each whole message. Then raise if there is damage."""
    kind = format_of(path)
    if not kind:
        raise ValueError(f"{path.name} does not start as a bag does")
    with path.open("rb") as file:
        file.seek(len(MAGIC[kind]))
        if kind == MCAP:
            yield from _mcap(file, {}, {})
            if file.read() != MAGIC[MCAP]:
                raise EOFError("its end is missing")
        elif kind == ROS1:
            yield from _ros1(file, {})
        else:
            yield from _sqlite(path)


def has_write_ahead_log(path: Path) -> bool:
    """Say whether a recorder left its last messages beside this database, not yet in it."""
    log = Path(f"{path}-wal")
    return log.is_file() and log.stat().st_size > 0


def _block(file: BinaryIO, length_format: str = "<I", *, whole: bool = True) -> bytes:
    """Read a length, then that many bytes."""
    (length,) = struct.unpack(length_format, file.read(struct.calcsize(length_format)))
    data = file.read(min(length, _MAX_RECORD_BYTES))
    if whole and len(data) < length:
        raise EOFError
    return data


def _unpack(data: bytes, compression: bytes) -> bytes:
    """Unpack as much as there is: of a chunk that was cut short, the start is still good."""
    if compression not in (b"", b"none"):
        data = _DECOMPRESSORS[compression]().decompress(data)
    return data


def _mcap(
    file: BinaryIO, schemas: dict[bytes, tuple[str, str]], topics: dict[bytes, Topic]
) -> Messages:
    footer, schema, channel, message, chunk = b"\x02", b"\x03", b"\x04", b"\x05", b"\x06"
    while opcode := file.read(1):
        record = io.BytesIO(_block(file, "<Q", whole=opcode != chunk))
        if opcode == footer:
            return
        if opcode == schema:
            key, name, _encoding = record.read(2), _block(record), _block(record)
            schemas[key] = name.decode(), _block(record).decode(errors="replace")
        elif opcode == channel:
            key, schema_key = record.read(2), record.read(2)
            topic, encoding = _block(record).decode(), _block(record).decode()
            type_name, definition = schemas.get(schema_key, ("no type", ""))
            topics[key] = Topic(topic, full_type_name(type_name), definition, encoding)
        elif opcode == message:
            key, log_time = struct.unpack("<2s4xQ8x", record.read(22))
            yield topics[key], log_time, record.read()
        elif opcode == chunk:
            size, checksum = struct.unpack("<16xQI", record.read(28))
            compression = _block(record)
            content = _unpack(_block(record, "<Q", whole=False), compression)
            if checksum and len(content) == size and zlib.crc32(content) != checksum:
                raise ValueError("a chunk fails its checksum")
            yield from _mcap(io.BytesIO(content), schemas, topics)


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
                full_type_name(fields[b"type"].decode()),
                fields[b"message_definition"].decode(),
                "ros1",
            )
        elif header[b"op"] == message:
            seconds, nanoseconds = struct.unpack("<II", header[b"time"])
            yield topics[header[b"conn"]], seconds * 10**9 + nanoseconds, data
        elif header[b"op"] == chunk:
            yield from _ros1(io.BytesIO(_unpack(data, header[b"compression"])), topics)


def _sqlite(path: Path) -> Messages:
    mode = "mode=ro" if has_write_ahead_log(path) else "immutable=1"
    uri = f"{path.resolve().as_uri()}?{mode}"
    with closing(sqlite3.connect(uri, uri=True)) as database:
        database.execute("PRAGMA writable_schema = ON")  # Accept a file shorter than it claims.
        definitions = {}
        with suppress(sqlite3.DatabaseError):  # Bags have had this table since Iron.
            query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
            definitions = dict(database.execute(query))
        query = "SELECT id, name, type, serialization_format FROM topics"
        topics = {
            key: Topic(name, type_name, definitions.get(type_name, ""), encoding)
            for key, name, type_name, encoding in database.execute(query)
        }
        for key, time, data in database.execute("SELECT topic_id, timestamp, data FROM messages"):
            yield topics[key], time, data or b""
    with closing(sqlite3.connect(uri, uri=True)) as database:
        database.execute("SELECT id FROM topics")  # Without the pragma, a short file raises.
