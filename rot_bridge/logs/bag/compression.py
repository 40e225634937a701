"""Unpacking the chunks of a bag, and the files or messages that rosbag2 packs with zstd."""

import bz2
import importlib
import sys
from contextlib import suppress
from pathlib import Path

import lz4.frame

from rot_bridge.logs.content import ZSTD

_zstd = importlib.import_module(
    "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
)
ZstdError = _zstd.ZstdError

_DECOMPRESSORS = {
    b"bz2": bz2.BZ2Decompressor,
    b"lz4": lz4.frame.LZ4FrameDecompressor,
    b"zstd": _zstd.ZstdDecompressor,
}
_BLOCK_BYTES = 1 << 20
_MOST_MB = 256


class TooLargeError(Exception):
    """A chunk is past our limit. That is no damage, to be read up to."""


def unpack_chunk(data: bytes, compression: bytes) -> bytes:
    """Unpack as much as there is: of a chunk that was cut short, the start is still good."""
    if compression in (b"", b"none"):
        return data
    blocks, room = [], _MOST_MB * 10**6
    decompressor = _DECOMPRESSORS[compression]()
    while data or not (decompressor.eof or decompressor.needs_input):
        if decompressor.eof:  # Another frame follows.
            decompressor = _DECOMPRESSORS[compression]()
        blocks.append(decompressor.decompress(data, _BLOCK_BYTES))
        data = decompressor.unused_data or b""
        if (room := room - len(blocks[-1])) < 0:
            raise TooLargeError(
                f"a chunk unpacks to over {_MOST_MB} MB, which is the limit: rewrite the bag in "
                "smaller chunks or without compression, as with ros2 bag convert"
            )
    return b"".join(blocks)


def unpack_message(data: bytes) -> bytes:
    """Return the CDR in a message that is packed, or no bytes if it is damaged."""
    try:
        return unpack_chunk(data, b"zstd")
    except ZstdError:
        return b""


def unpack_file(path: Path, folder: Path) -> Path:
    """Unpack as much as there is. If that is not all, the result is a truncated bag."""
    unpacked = folder / path.name.removesuffix(ZSTD)
    with _zstd.open(path) as source, unpacked.open("wb") as file, suppress(EOFError, ZstdError):
        while block := source.read1(1 << 16):
            file.write(block)
    return unpacked
