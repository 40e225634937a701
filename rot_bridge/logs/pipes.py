"""Input that can be read only once: standard input, or another pipe."""

import shutil
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from rot_bridge.logs.bag.formats import ZSTD, format_of

STANDARD_INPUT = Path("-")


def rereadable(path: Path, stack: ExitStack) -> Path:
    """Return the path itself, or else that of a copy, which lasts as long as the stack."""
    if path == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("- is standard input, but nothing is piped in: give a file, or a pipe")
        name, pipe = "stdin", sys.stdin.buffer
    elif path.is_file() or path.is_dir():
        return path
    else:
        name, pipe = path.name, stack.enter_context(path.open("rb"))
    copy = Path(stack.enter_context(TemporaryDirectory()), name)
    with copy.open("wb") as file:
        shutil.copyfileobj(pipe, file)

    suffix = format_of(copy)
    if suffix == ZSTD:
        raise ValueError(f"{name} is compressed with zstd: pipe it through zstd -dc first")
    # A bag's reader is chosen by its name.
    return copy.rename(copy.with_suffix(suffix)) if suffix else copy
