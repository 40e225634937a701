"""The three kinds of file that hold a bag, read in the order in which they were written.

rosbags is not used for this. It sorts messages by their times, which shuffles together the runs of
a simulator that was reset. It also needs an index, which a recorder that is killed does not write,
and unpacks a chunk however large it grows.
"""

import io
import sqlite3
import struct
import zlib
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from rot_bridge.logs.bag.compression import ZstdError, unpack_chunk
from rot_bridge.logs.content import MAGIC, MCAP, ROS1
from rot_bridge.messages.field_path import full_type_name

DAMAGE = (
    EOFError,
    KeyError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
    sqlite3.DatabaseError,
    struct.error,
    ZstdError,
)
"""What is raised where a file stops making sense."""


class Topic(NamedTuple):
    """A topic of a bag, with what is needed to decode it."""

    name: str
    type: str
    definition: str
    """The text that defines the type; empty if the bag has none."""
    encoding: str
    """Of its messages, as MCAP names it: ``cdr`` for ROS 2, ``ros1``, ``json`` and so on."""


Messages = Iterator[tuple[Topic, int, bytes]]
"""The topic, the bag's time and the bytes of each."""


class BagFile:
    """One file, which may be read any number of times, also at once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._topics: dict[int, Topic] = {}  # By the number that the file gives each.
        self._chunks: dict[int, list[int]] = {}  # By its place, the topics that a chunk holds.

    def read_index(self) -> Counter[Topic]:
        """Return how many messages each topic has, or nothing if the file does not say."""
        raise NotImplementedError

    def messages(self, wanted: Container[Topic] | None = None) -> Messages:
        """Yield each whole message of these topics, or of all. Then raise if there is damage."""
        raise NotImplementedError

    def _by_topic(self, counts: Iterable[tuple[int, int]]) -> Counter[Topic]:
        total = Counter[Topic]()
        for key, count in counts:
            total[self._topics[key]] += count
        return +total

    def _is_needless(self, place: int, wanted: Container[Topic] | None) -> bool:
        keys = self._chunks.get(place)
        return bool(
            keys and wanted is not None and all(self._topics[k] not in wanted for k in keys)
        )


class McapFile(BagFile):
    """See mcap.dev/spec."""

    _FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK = 2, 3, 4, 5, 6
    _CHUNK_INDEX, _STATISTICS = 8, 11
    _RECORD, _MESSAGE_START = struct.Struct("<BQ"), struct.Struct("<H4xQ8x")

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._schemas = {0: ("no type", "")}

    def read_index(self) -> Counter[Topic]:
        counts, chunks = b"", {}
        with self.path.open("rb") as file, suppress(*DAMAGE):  # The summary may omit anything.
            file.seek(-37, io.SEEK_END)
            opcode, start, magic = struct.unpack("<B8xQ12x8s", file.read())
            if not start or (opcode, magic) != (self._FOOTER, MAGIC[MCAP]):
                return Counter()
            file.seek(start)
            while (opcode := _read(file, 1)[0]) != self._FOOTER:
                record = io.BytesIO(_block(file, "<Q"))
                if opcode == self._CHUNK_INDEX:
                    (place,) = struct.unpack("<16xQ8x", record.read(32))
                    chunks[place] = [key for key, _ in struct.iter_unpack("<HQ", _block(record))]
                elif opcode == self._STATISTICS:
                    record.seek(42)
                    counts = _block(record)
                else:
                    self._define(opcode, record)
            total = self._by_topic(struct.iter_unpack("<HQ", counts))
            self._chunks = chunks if total else {}
            return total
        return Counter()

    def messages(self, wanted: Container[Topic] | None = None) -> Messages:
        with self.path.open("rb") as file:
            place = file.seek(len(MAGIC[MCAP]))
            while True:
                opcode, length = self._RECORD.unpack(start := _read(file, self._RECORD.size))
                if opcode == self._CHUNK and not self._is_needless(place, wanted):
                    yield from self._records(self._unpack(file), wanted)
                elif opcode in (0, self._SCHEMA, self._CHANNEL, self._MESSAGE):
                    yield from self._records(start + _read(file, length), wanted)
                place = file.seek(place + len(start) + length)
                if opcode == self._FOOTER:
                    break
            if file.read(len(MAGIC[MCAP])) != MAGIC[MCAP]:
                raise EOFError("its end is missing")

    def _unpack(self, file: BinaryIO) -> bytes:
        size, checksum = struct.unpack("<16xQI", _read(file, 28))
        compression = _block(file)
        content = unpack_chunk(_block(file, "<Q", whole=False), compression)
        if checksum and len(content) == size and zlib.crc32(content) != checksum:
            raise ValueError("a chunk fails its checksum")
        return content

    def _records(self, data: bytes, wanted: Container[Topic] | None) -> Messages:
        topics, message = self._topics, self._MESSAGE
        record_at, message_at = self._RECORD.unpack_from, self._MESSAGE_START.unpack_from
        end, size = 0, len(data)
        while end < size:
            opcode, length = record_at(data, end)
            start = end + 9
            end = start + length
            if end > size or not opcode:
                raise EOFError("a record is cut short")
            if opcode == message:
                key, time_ns = message_at(data, start)
                topic = topics[key]
                if wanted is None or topic in wanted:
                    yield topic, time_ns, data[start + 22 : end]
            else:
                self._define(opcode, io.BytesIO(data[start:end]))

    def _define(self, opcode: int, record: BinaryIO) -> None:
        if opcode == self._SCHEMA:
            (key,) = struct.unpack("<H", record.read(2))
            name, _encoding, definition = _block(record), _block(record), _block(record)
            self._schemas[key] = full_type_name(name.decode()), definition.decode(errors="replace")
        elif opcode == self._CHANNEL:
            key, schema_key = struct.unpack("<HH", record.read(4))
            topic, encoding = _block(record).decode(), _block(record).decode()
            self._topics[key] = Topic(topic, *self._schemas[schema_key], encoding)


class Ros1File(BagFile):
    """See wiki.ros.org/Bags/Format/2.0."""

    _MESSAGE, _CHUNK, _CHUNK_INFO, _CONNECTION = b"\x02", b"\x05", b"\x06", b"\x07"

    def read_index(self) -> Counter[Topic]:
        counts, chunks = Counter[Topic](), {}
        with self.path.open("rb") as file:
            file.seek(len(MAGIC[ROS1]))
            start = _fields(_block(file))
            if not file.seek(_number(start[b"index_pos"])):
                raise EOFError("it has no index")
            for _ in range(_number(start[b"conn_count"]) + _number(start[b"chunk_count"])):
                header, data = _fields(_block(file)), _block(file)
                if header[b"op"] == self._CHUNK_INFO:
                    pairs = list(struct.iter_unpack("<II", data))
                    chunks[_number(header[b"chunk_pos"])] = [key for key, _ in pairs]
                    counts += self._by_topic(pairs)
                else:
                    self._define(header, data)
        self._chunks = chunks
        return counts

    def messages(self, wanted: Container[Topic] | None = None) -> Messages:
        with self.path.open("rb") as file:
            file.seek(len(MAGIC[ROS1]))
            yield from self._records(file, wanted, is_chunk=False)

    def _records(self, file: BinaryIO, wanted: Container[Topic] | None, is_chunk: bool) -> Messages:
        size, place = _size(file), file.tell()
        while place < size:
            header = _fields(_block(file))
            kind = header[b"op"]
            if kind == self._MESSAGE:
                topic, data = self._topics[_number(header[b"conn"])], _block(file)
                if wanted is None or topic in wanted:
                    seconds, nanoseconds = struct.unpack("<II", header[b"time"])
                    yield topic, seconds * 10**9 + nanoseconds, data
            elif kind == self._CONNECTION:
                self._define(header, _block(file))
            elif kind == self._CHUNK and not (is_chunk or self._is_needless(place, wanted)):
                content = unpack_chunk(_block(file, whole=False), header[b"compression"])
                yield from self._records(io.BytesIO(content), wanted, is_chunk=True)
            else:
                file.seek(_number(_read(file, 4)), io.SEEK_CUR)
            place = file.tell()

    def _define(self, header: dict[bytes, bytes], data: bytes) -> None:
        fields = _fields(data)
        self._topics[_number(header[b"conn"])] = Topic(
            header[b"topic"].decode(),
            full_type_name(fields[b"type"].decode()),
            fields[b"message_definition"].decode(),
            "ros1",
        )


class SqliteFile(BagFile):
    """rosbag2's sqlite3 storage."""

    def read_index(self) -> Counter[Topic]:
        if self._is_unclosed():
            raise EOFError("its last messages are still in the write-ahead log")
        with self._connect() as database:
            self._read_topics(database)
            return self._by_topic(
                database.execute("SELECT topic_id, count(*) FROM messages GROUP BY topic_id")
            )

    def messages(self, wanted: Container[Topic] | None = None) -> Messages:
        with self._connect() as database:
            database.execute("PRAGMA writable_schema = ON")  # Accept a file shorter than it claims.
            self._read_topics(database)
            topics = self._topics
            others = [key for key in topics if wanted is not None and topics[key] not in wanted]
            # A row with no topic is the first of a page that was cut, and raises.
            query = (
                "SELECT topic_id, timestamp, data FROM messages WHERE ifnull(topic_id, -1) NOT IN "
                f"({','.join('?' * len(others))}) ORDER BY rowid"
            )
            for key, time_ns, data in database.execute(query, others):
                yield topics[key], time_ns, data or b""

    def _is_unclosed(self) -> bool:
        log = Path(f"{self.path}-wal")
        return log.is_file() and log.stat().st_size > 0

    def _connect(self) -> "closing[sqlite3.Connection]":
        mode = "mode=ro" if self._is_unclosed() else "immutable=1"
        return closing(sqlite3.connect(f"{self.path.resolve().as_uri()}?{mode}", uri=True))

    def _read_topics(self, database: sqlite3.Connection) -> None:
        definitions = {}
        with suppress(sqlite3.DatabaseError):  # Bags have had this table since Iron.
            query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
            definitions = dict(database.execute(query))
        query = "SELECT id, name, type, serialization_format FROM topics"
        self._topics = {
            key: Topic(name, type_name, definitions.get(type_name, ""), encoding)
            for key, name, type_name, encoding in database.execute(query)
        }


def _size(file: BinaryIO) -> int:
    place, size = file.tell(), file.seek(0, io.SEEK_END)
    file.seek(place)
    return size


def _read(file: BinaryIO, length: int, whole: bool = True) -> bytes:
    """A corrupt length must not be allocated. Of a chunk that was cut, the start is still good."""
    data = file.read(length if length < 1 << 24 else min(length, _size(file) - file.tell()))
    if whole and len(data) < length:
        raise EOFError("its end is missing")
    return data


def _block(file: BinaryIO, length_format: str = "<I", whole: bool = True) -> bytes:
    """Read a length, then that many bytes."""
    (length,) = struct.unpack(length_format, file.read(struct.calcsize(length_format)))
    return _read(file, length, whole)


def _number(data: bytes) -> int:
    return int.from_bytes(data, "little")


def _fields(data: bytes) -> dict[bytes, bytes]:
    fields, end = {}, 0
    while end < len(data):
        start = end + 4
        end = start + _number(data[end:start])
        name, _, fields[name] = data[start:end].partition(b"=")
    return fields
