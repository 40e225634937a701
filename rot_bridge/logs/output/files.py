"""Output files that appear whole or not at all, and never in place of another's file."""

import errno
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

_BAG_SUFFIXES = (".db3", ".mcap", ".zstd", ".yaml")
_SIGNED_WITHIN_BYTES = 1 << 16  # Of the start, or in a PDF of the end.
_CANNOT_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EPIPE)


def check_destinations(destinations: list[Path], source: Path | None = None) -> None:
    """Raise ValueError now, rather than after the work, if a destination will not do."""
    inputs = [source] if source else []
    if source and source.suffix in _BAG_SUFFIXES:
        inputs += source.parent.glob("metadata.yaml")
    if source and source.is_dir():
        inputs += [file for file in source.iterdir() if file.suffix in _BAG_SUFFIXES]
    for destination in destinations:
        if destination.exists() and any(map(destination.samefile, inputs)):
            raise ValueError(f"{destination} is the input, and would be lost: choose another name")
        if destination.is_dir():
            raise ValueError(f"{destination} is a folder: give the name of a file")
        if not destination.parent.is_dir():
            raise ValueError(f"the folder {destination.parent} does not exist: create it first")
    if len(set(map(os.path.realpath, destinations))) < len(destinations):
        raise ValueError(f"{destinations[0]} is both the table and the plot: give two names")


def check_replaceable(destination: Path, signature: bytes) -> None:
    """Raise ValueError if a file is there that holds something, and does not match this pattern."""
    if not destination.is_file() or not (size := destination.stat().st_size):
        return
    with destination.open("rb") as file:
        ends = file.read(_SIGNED_WITHIN_BYTES)
        file.seek(max(size - _SIGNED_WITHIN_BYTES, len(ends)))
        ends += file.read()
    if not re.search(signature, ends):
        raise ValueError(
            f"{destination} is no earlier output of this kind, and would be lost: choose another "
            "name, or delete it first"
        )


@contextmanager
def atomic_write(destination: Path) -> Iterator[Path]:
    """Give a path to write to, which replaces the destination only if all went well."""
    target = Path(os.path.realpath(destination))
    draft = target.with_name(f".{target.stem}.{os.getpid()}{destination.suffix}")
    try:
        if destination.exists() and not destination.is_file():  # A pipe, or a device.
            yield destination
            return
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        if error.errno not in _CANNOT_WRITE:
            raise
        raise OSError(
            f"cannot write {destination} ({error.strerror}): choose another place"
        ) from None


def silence(stream: TextIO) -> None:
    """Send what is still written to a closed pipe nowhere. Python would complain at its exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
