"""The TF of a bag: a tree for the mounts of a topic, and frames as recordings."""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

from rot_bridge.advice import AdviceError, as_flags
from rot_bridge.logs.bag.containers import Topic
from rot_bridge.logs.bag.decoder import TfDecoder
from rot_bridge.logs.bag.spool import Spool
from rot_bridge.logs.bag.storage import Storage, tree_name
from rot_bridge.logs.content import doubt
from rot_bridge.logs.interleave import interleave
from rot_bridge.logs.recording import Entry, Recording, Report, adviser_for
from rot_bridge.logs.sources import Source
from rot_bridge.messages.sample import Arrival, Sample
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.messages.tf import MOST_LAYOUTS, TF_TYPES, Transform, frame_name, is_usable
from rot_bridge.stream.timing import RecordedClock
from rot_bridge.tf.path import FramePath
from rot_bridge.tf.tree import NoRouteError, TfTree

_SAMPLES_IN_MEMORY, _FEWEST_IN_MEMORY = 16_384, 256  # Of all frames together, and of each.
_SAMPLE_FIELDS = attrgetter(*(each.name for each in fields(Sample)))


class BagTree:
    """A tree that is fed from /tf and /tf_static, or from the pair of which ``topic`` names one."""

    def __init__(self, storage: Storage, topic: str | None = None) -> None:
        self._topics = _tf_topics(storage, topic)
        self._storage, self._clock = storage, RecordedClock()
        self.tree = TfTree(self._clock.arrival_ns)
        self._decoders = {each: TfDecoder(each) for each in self._topics}
        # A recorder may get /tf_static late, though it was published first.
        for each, _, data in storage.messages([t for t in self._topics if _is_static(t)]):
            self.tree.add(
                (t for t in self._read(each, data) if not self.tree.parent_of(t[2])), static=True
            )
        self.tree.refused.clear()

    def alongside(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Pass a topic's entries on, and keep the tree abreast of them."""
        own = ((entry[2], entry) for entry in entries)
        of_tf = ((message[1], message) for message in self._storage.messages(self._topics))
        for each in interleave(own, of_tf, lead=0):
            if each.is_own:
                yield each.entry
            else:
                self._add(*each.entry)

    def _add(self, topic: Topic, time_ns: int, data: bytes) -> None:
        self._clock.time_ns = time_ns
        self._clock.pass_to(time_ns)
        if self._decoders[topic].is_standard:
            self.tree.add_bytes(data, _is_static(topic), self._clock.steady_s())
        else:
            self.tree.add(self._read(topic, data), _is_static(topic), self._clock.steady_s())

    def _read(self, topic: Topic, data: bytes) -> Iterable[Transform]:
        transforms = self._decoders[topic].decode(data)
        if isinstance(transforms, Skip):
            self.tree.refused[transforms.label] += 1
            return ()
        return transforms


def follow_frame(storage: Storage, source: Source, report: Report) -> Recording:
    """Return the samples of a frame, as the node would make them."""
    name = tree_name(source.topic) if source.topic else ""
    if name not in storage.passes or storage.passes[name].messages_read:
        storage.passes[name] = _FramePass(storage, source.topic)
    shared: _FramePass = storage.passes[name]
    return shared.follow(source, report)


class _FramePass(BagTree):
    """One pass and one tree for all frames. What a frame has yet to take waits in its spool."""

    def __init__(self, storage: Storage, topic: str | None) -> None:
        super().__init__(storage, topic)
        self.messages_read, self._has_ended = 0, False
        self._messages = storage.messages(self._topics)
        self._paths: list[FramePath] = []

    def follow(self, source: Source, report: Report) -> Recording:
        frame = frame_name(source.tf_frame or "")
        settings, bag = source.settings, source.path
        if not settings.reference_frame:
            settings = replace(settings, reference_frame=self._last_root(frame))
            report(f"{frame} is seen from {settings.reference_frame}, the root of its tree")
        adviser = adviser_for(source.input.prefixes, report)
        self._paths.append(path := FramePath(self.tree, frame, settings, adviser))
        total = sum(self._storage.counts[each] for each in self._topics)
        report(f"{bag.name}: frame {frame}, from {total} messages of TF")

        def entries() -> Iterator[Entry]:
            spool = self._spools[path]
            while (waiting := spool.take()) or not self._has_ended:
                yield from map(_thawed, waiting)
                if not waiting:
                    self._advance()
            for reason, count in self.tree.refused.items():
                adviser.say(doubt("refused", f"refused {count} in TF: {reason}", reason))

        return Recording(
            f"{bag.name}: {frame} in {settings.reference_frame}",
            entries(),
            "message",
            has_time=True,
            progress=lambda: self.messages_read / total,
            explain_silence=lambda: path.explain_silence(self._clock.steady_s()),
            bag=bag,
        )

    @cached_property
    def _spools(self) -> dict[FramePath, Spool]:
        file = self._storage.temporary_file()
        most = max(_SAMPLES_IN_MEMORY // len(self._paths), _FEWEST_IN_MEMORY)
        return {path: Spool(file, most) for path in self._paths}

    def _advance(self) -> None:
        if message := next(self._messages, None):
            self.messages_read += 1
            self._add(*message)
        self._has_ended = message is None
        now_s = self._clock.steady_s()
        for path, spool in self._spools.items():
            for arrival in path.poll(now_s, self._has_ended):
                spool.add((self.messages_read, _frozen(arrival), self._clock.time_ns))

    def _last_root(self, frame: str) -> str:
        """Return the root at the end of the bag, since the first one is seldom the one meant."""
        tree, above, last = TfTree(int), frame, dict(self._last_edges)
        while edge := last.pop(above, None):  # These first, since a tree holds only so many.
            tree.add([edge], static=True)
            above = edge[1]
        tree.add(last.values(), static=True)
        try:
            return tree.root_of(frame)
        except NoRouteError as error:
            raise AdviceError("no usable orientation: ", error.advice) from None

    @cached_property
    def _last_edges(self) -> dict[str, Transform]:
        """By its child, a transform from the last parent that each frame had."""
        last: dict[str, Transform] = {}
        no_news = set[object]()  # Messages with these names say only what is known.
        for topic, _, data in self._storage.messages(self._topics):
            decoder = self._decoders[topic]
            if (names := decoder.names_of(data)) in no_news:
                continue
            if isinstance(transforms := decoder.decode(data), Skip):
                continue
            usable = {each[2]: each for each in transforms if is_usable(each)}
            has_moved = any(last.get(child, new)[1] != new[1] for child, new in usable.items())
            if has_moved or len(no_news) == MOST_LAYOUTS:
                no_news.clear()
            last.update(usable)
            if names and len(usable) == len(transforms):
                no_news.add(names)
        return last


def _frozen(arrival: Arrival) -> Any:
    """Make it cheap to store. Advice may refer to the whole tree."""
    if isinstance(arrival, Skipped):
        return arrival._replace(advice=replace(arrival.advice, text=as_flags(arrival.advice)))
    return _SAMPLE_FIELDS(arrival) if isinstance(arrival, Sample) else arrival


def _thawed(item: tuple[int, Any, int]) -> Entry:
    place, arrival, time_ns = item
    return place, Sample(*arrival) if type(arrival) is tuple else arrival, time_ns, None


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
