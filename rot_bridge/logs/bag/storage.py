"""An open bag: the topics and the raw messages of all its files, as far as they can be read.

Only the files' names are taken from metadata.yaml. Its topics may disagree with those in the files,
so nothing else of it is trusted.
"""

import heapq
import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any

import yaml

from rot_bridge.advice import Advice, Tell
from rot_bridge.logs.bag.compression import TooLargeError, unpack_file, unpack_message
from rot_bridge.logs.bag.containers import (
    DAMAGE,
    BagFile,
    McapFile,
    Messages,
    Ros1File,
    SqliteFile,
    Topic,
)
from rot_bridge.logs.bag.spool import Spool
from rot_bridge.logs.content import MAGIC, MCAP, ROS1, SQLITE, ZSTD, doubt, format_of
from rot_bridge.logs.sources import Source
from rot_bridge.messages.tf import TF_TYPES

_KINDS = {ROS1: Ros1File, MCAP: McapFile, SQLITE: SqliteFile}
_EXPECTED = "expected a ROS 1 bag of format 2.0, or a ROS 2 bag's folder, .db3 or .mcap file"
_MESSAGES_IN_MEMORY = 64  # Of each topic that is shared.
_NAMINGS = (
    r"(?P<part>\d+)_(?P<bag>.*)_\d{4}_\d\d_\d\d-\d\d_\d\d_\d\d",  # From rosbag2 0.33 on.
    r"(?P<bag>.*?)(?P<part>\d*)",
)


class Storage:
    """A ROS 1 bag, a ROS 2 bag's folder, or one of its files. ``stack`` closes it."""

    def __init__(self, path: Path, stack: ExitStack, say: Tell) -> None:
        self._stack, self._say = stack, say
        paths = files_of(path, say) if path.is_dir() else [path]
        if not any(map(format_of, paths)):
            raise ValueError(f"{paths[0]} does not start as a bag does: {_EXPECTED}")
        self._files = {file: self._count(file) for file in map(self._open, paths) if file}
        self.counts = sum(self._files.values(), Counter[Topic]())
        if not self.counts:
            raise ValueError(f"found no messages in {path}: give another recording")
        self.passes: dict[str, Any] = {}
        """By its name, a pass over a tree of TF that has yet to start, and that frames may join."""
        self._spools: dict[Topic, Spool] = {}

    def messages(self, wanted: Collection[Topic]) -> Messages:
        """Yield the messages of these topics, in the order in which they were written."""
        if not all(topic in self._spools for topic in wanted):
            return self._read(set(wanted))
        kept = heapq.merge(*(self._spools[topic] for topic in wanted))
        topics = list(self._spools)
        return ((topics[number], time_ns, data) for _, number, time_ns, data in kept)

    def share(self, sources: Sequence[Source]) -> None:
        """Copy what these streams will read, once, to where each can read it at its own pace.

        A bag packs all its topics together, so reading it once for each would take quadratic time.
        And streams on different clocks would fill the memory, if one pass fed them all directly.
        """
        sides = [side for each in sources for side in each.input.sides]
        names = {each.topic.lstrip("/") for each in sources if each.topic and not each.tf_frame}
        names |= {side.source.lstrip("/") for side in sides if side.is_reference}
        rereads_tf = any(each.child_frame for each in sources) or any(
            side.settings.mount_from_tf for side in sides
        )
        topics = [
            each
            for each in self.counts
            if each.name.lstrip("/") in names or (rereads_tf and each.type in TF_TYPES)
        ]
        file, numbers = self.temporary_file(), {topic: n for n, topic in enumerate(topics)}
        spools = {topic: Spool(file, _MESSAGES_IN_MEMORY) for topic in topics}
        for order, (topic, time_ns, data) in enumerate(self._read(spools)):
            spools[topic].add((order, numbers[topic], time_ns, data))
        self._spools = spools

    def temporary_file(self) -> IO[bytes]:
        """Return a nameless file that lasts as long as the bag is open."""
        file = TemporaryFile()  # noqa: SIM115

        @self._stack.callback
        def close() -> None:
            with suppress(OSError):  # What a full disk has refused would be flushed again.
                file.close()

        return file

    def is_tree(self, topic: str) -> bool:
        """Say whether a topic, or its static twin, holds TF."""
        trees = (tree_name(each.name) for each in self.counts if each.type in TF_TYPES)
        return tree_name(topic) in trees

    def _open(self, path: Path) -> BagFile | None:
        if format_of(path) == ZSTD:
            path = unpack_file(path, Path(self._stack.enter_context(TemporaryDirectory())))
        if kind := _KINDS.get(format_of(path)):
            return kind(path)
        self._note_damage(path, "it does not start as a bag does")
        return None

    def _count(self, file: BagFile) -> Counter[Topic]:
        counts = Counter[Topic]()
        try:
            counts = file.read_index()
        except DAMAGE as error:
            self._note_damage(file.path, error)
        return counts or Counter(topic for topic, _, _ in self._up_to_damage(file, None))

    def _read(self, wanted: Collection[Topic]) -> Messages:
        for file, counts in self._files.items():
            if missing := sum(counts[topic] for topic in wanted):
                for message in self._up_to_damage(file, wanted):
                    missing -= 1
                    yield message
            if missing > 0:
                self._note_damage(file.path, f"{missing} messages of its index are missing")

    def _up_to_damage(self, file: BagFile, wanted: Collection[Topic] | None) -> Messages:
        packed = MAGIC[ZSTD]
        try:
            for topic, time_ns, data in file.messages(wanted):
                is_packed = data[:4] == packed and topic.encoding == "cdr"  # No CDR starts so.
                yield topic, time_ns, unpack_message(data) if is_packed else data
        except TooLargeError as error:
            raise ValueError(f"{file.path.name}: {error}") from None
        except DAMAGE as error:
            self._note_damage(file.path, error)

    def _note_damage(self, path: Path, cause: object) -> None:
        text = f"is truncated, damaged or was not closed ({cause}); reading what it holds"
        self._say(doubt("damage", f"{path.name} {text}", path.name))


def tree_name(topic: str) -> str:
    """Return the name that a topic of TF shares with its static twin."""
    return "/" + topic.lstrip("/").removesuffix("_static")


def files_of(folder: Path, say: Tell) -> list[Path]:
    """Return the files in the order of recording. Raises ValueError if they are not one bag."""
    listed = _listed(folder)
    if present := [file for file in listed if file.is_file()]:
        if missing := [file.name for file in listed if file not in present]:
            text = f"the folder lacks {', '.join(missing)}; reading the rest of the bag"
            say(doubt("missing files", text))
        return present

    found = [file for suffix in (MCAP, SQLITE) for file in folder.glob(f"*{suffix}")]
    packed = [file for suffix in (MCAP, SQLITE) for file in folder.glob(f"*{suffix}{ZSTD}")]
    found += [file for file in packed if file.with_suffix("") not in found]
    found.sort(key=lambda file: (_bag_and_part(file), file.name))
    if not found:
        raise ValueError(
            f"{folder} holds no .db3 or .mcap file: expected a ROS 1 bag, or a ROS 2 bag's folder"
        )
    bags, parts = zip(*map(_bag_and_part, found), strict=True)
    if len(set(bags)) > 1 or len(set(parts)) < len(parts):  # Two runs may have the same name.
        raise ValueError(f"{folder} holds several bags; choose one of {', '.join(map(str, found))}")
    names = ", ".join(file.name for file in found)
    say(Advice("no list", f"no metadata.yaml lists the files of this folder; reading {names}"))
    return found


def _listed(folder: Path) -> list[Path]:
    try:
        metadata = yaml.safe_load((folder / "metadata.yaml").read_bytes())
        names = metadata["rosbag2_bagfile_information"]["relative_file_paths"]
        return [folder / PurePath(name).name for name in names]  # Old bags name the folder too.
    except (FileNotFoundError, KeyError, TypeError, ValueError, yaml.YAMLError):
        return []


def _bag_and_part(file: Path) -> tuple[str, int]:
    """Return the name of the bag that a file is from, and its place among that bag's files."""
    stem = PurePath(file.name.removesuffix(ZSTD)).stem
    match = next(filter(None, (re.fullmatch(each, stem, re.S) for each in _NAMINGS)))
    return match["bag"], int(match["part"] or -1)
