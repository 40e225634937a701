"""The TF of a bag: its tree, and one frame of it as a recording."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from rot_bridge.attitude.relative.path import FramePath
from rot_bridge.attitude.relative.tree import NoRouteError, TfTree
from rot_bridge.attitude.timing.clock import RecordedClock
from rot_bridge.logs.bag.decoder import TfDecoder
from rot_bridge.logs.bag.scan import Topic
from rot_bridge.logs.bag.storage import Storage
from rot_bridge.logs.recording import Entry, Recording, Report, adviser_for
from rot_bridge.messages.sample import Skip
from rot_bridge.messages.tf import TF_TYPES, Transform, frame_name, is_usable
from rot_bridge.settings.advice import as_flags
from rot_bridge.settings.inputs import Input


class BagTf:
    """Feeds a tree from /tf and /tf_static, or from the pair of which ``topic`` names one."""

    def __init__(self, storage: Storage, topic: str | None = None) -> None:
        self.topics = _tf_topics(storage, topic)
        self._storage, self._clock = storage, RecordedClock()
        self.tree = TfTree(self._clock.arrival_ns)
        self._decoders = {each: TfDecoder(each) for each in self.topics}
        # A recorder may get /tf_static late, though it was published first.
        for each, _, data in storage.messages([t for t in self.topics if _is_static(t)]):
            self.tree.add(
                (t for t in self._read(each, data) if not self.tree.parent_of(t[2])), static=True
            )
        self.tree.refused.clear()

    def add(self, topic: Topic, time_ns: int, data: bytes) -> None:
        """Take in the next message of one of ``topics``."""
        self._clock.time_ns = time_ns
        self._clock.pass_to(time_ns)
        self.tree.add(self._read(topic, data), _is_static(topic), self._clock.steady_s())

    def follow(self, bag: Path, frame: str, wanted: Input, report: Report) -> Recording:
        """Return the samples of one frame, as the node would make them."""
        frame, settings = frame_name(frame), wanted.settings
        if not settings.reference_frame:
            settings = replace(settings, reference_frame=self._last_root(frame))
            report(f"{frame} is seen from {settings.reference_frame}, the root of its tree")
        path = FramePath(self.tree, frame, settings, adviser_for(wanted, report))
        total, read = sum(self._storage.counts[each] for each in self.topics), 0
        report(f"{bag.name}: frame {frame}, from {total} messages of TF")

        now_s = self._clock.steady_s

        def entries() -> Iterator[Entry]:
            nonlocal read
            for read, (topic, time_ns, data) in enumerate(self._storage.messages(self.topics), 1):
                self.add(topic, time_ns, data)
                yield from ((read, each, time_ns, None) for each in path.poll(now_s()))
            rest = path.poll(now_s(), has_ended=True)
            yield from ((read, each, self._clock.time_ns, None) for each in rest)
            for reason, count in self.tree.refused.items():
                report(f"warning: refused {count} in TF: {reason}")

        return Recording(
            f"{bag.name}: {frame} in {settings.reference_frame}",
            entries(),
            "message",
            has_time=True,
            progress=lambda: read / total,
            explain_silence=lambda: path.explain_silence(now_s()),
            tree=self.tree,
            bag=bag,
        )

    def _last_root(self, frame: str) -> str:
        """Return the root at the end of the bag, since the first one is seldom the one meant."""
        last: dict[str, Transform] = {}
        for topic, _, data in self._storage.messages(self.topics):
            if not isinstance(transforms := self._decoders[topic].decode(data), Skip):
                last.update((each[2], each) for each in transforms if is_usable(each))
        tree, above = TfTree(int), frame
        while edge := last.pop(above, None):  # These first, since a tree holds only so many.
            tree.add([edge], static=True)
            above = edge[1]
        tree.add(last.values(), static=True)
        try:
            return tree.root_of(frame)
        except NoRouteError as error:
            raise ValueError(f"no usable orientation: {as_flags(error.advice)}") from None

    def _read(self, topic: Topic, data: bytes) -> Iterable[Transform]:
        transforms = self._decoders[topic].decode(data)
        if isinstance(transforms, Skip):
            self.tree.refused[transforms.label] += 1
            return ()
        return transforms


def _is_static(topic: Topic) -> bool:
    return topic.name.endswith("_static")


def _tf_topics(storage: Storage, chosen: str | None) -> list[Topic]:
    trees: dict[str, list[Topic]] = {}
    for topic in storage.counts:
        if topic.type in TF_TYPES:
            trees.setdefault(tree_name(topic.name), []).append(topic)
    if not trees:
        raise ValueError("the bag holds no TF: record /tf and /tf_static too")
    name = tree_name(chosen or "/tf")
    if name in trees:
        return trees[name]
    if len(trees) == 1 and not chosen:
        return trees.popitem()[1]
    raise ValueError(f"the bag has no TF on {name}: choose with --topic among {', '.join(trees)}")


def tree_name(topic: str) -> str:
    """Return the name that a topic of TF shares with its static twin."""
    return "/" + topic.lstrip("/").removesuffix("_static")
