"""Output files that appear whole or not at all, and never in place of the input."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_BAG_SUFFIXES = (".db3", ".mcap", ".zstd", ".yaml")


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


@contextmanager
def atomic_write(destination: Path) -> Iterator[Path]:
    """Give a path to write to, which replaces the destination only if all went well."""
    if destination.exists() and not destination.is_file():  # A pipe, or a device such as /dev/null.
        yield destination
        return
    destination = Path(os.path.realpath(destination))
    draft = destination.with_name(f".{destination.stem}.{os.getpid()}{destination.suffix}")
    try:
        yield draft
        if destination.exists():
            shutil.copymode(destination, draft)
        draft.replace(destination)
    finally:
        draft.unlink(missing_ok=True)
