"""One topic of a bag as a recording."""

from collections.abc import Iterator
from contextlib import ExitStack

from rot_bridge.logs.bag.definitions import TopicTypes
from rot_bridge.logs.bag.scan import Topic
from rot_bridge.logs.bag.storage import Storage, open_storage
from rot_bridge.logs.bag.tf import BagTf
from rot_bridge.logs.recording import Entry, Recording, Report, Selection
from rot_bridge.messages.object_reader import MessageReader
from rot_bridge.messages.sample import Skip
from rot_bridge.messages.tf import TF_TYPES
from rot_bridge.settings.spelling import suggest
from rot_bridge.settings.stream import Settings


def read(selection: Selection, files: ExitStack, report: Report) -> Recording:
    """Choose the topic, and say which. Raises ValueError, with the choices, if it is not clear."""
    path, settings = selection.path, selection.settings
    topic_name, child_frame = selection.topic, selection.child_frame
    if selection.columns or selection.time_column or selection.time_unit or selection.sensor:
        raise ValueError(f"{path} is a bag, which has no columns: use --topic and --field")
    storage = open_storage(path, files, report)
    if selection.tf_frame:
        return BagTf(storage, topic_name).follow(path.name, selection.tf_frame, settings, report)
    topic = _named(storage, topic_name) if topic_name else _only(storage, child_frame, settings)
    source = _Source(storage, topic, settings)
    title = f"{path.name}: {topic.name}"
    if source.is_tf:
        child_frame = source.choose_child(child_frame)
        title += f", frame {child_frame}"
    elif child_frame:
        raise ValueError(f"--child-frame is for /tf, but {topic.name} is {topic.type}: omit it")
    count = storage.counts[topic]
    version = 1 if topic.encoding == "ros1" else 2
    report(f"{title}: ROS {version} bag, {count} messages of {source.reader.source}")
    tf = BagTf(storage) if settings.mount_from_tf else None
    entries = source.entries(child_frame, tf)
    return Recording(
        title,
        entries,
        "message",
        True,
        lambda: source.messages_read / count,
        tree=tf.tree if tf else None,
    )


class _Source:
    """A topic that holds orientations. Raises ValueError if this one does not."""

    def __init__(self, storage: Storage, topic: Topic, settings: Settings) -> None:
        self._storage, self._topic = storage, topic
        self._types = TopicTypes(topic)
        self.is_tf = topic.type in TF_TYPES and not settings.field
        self.reader = MessageReader(
            "geometry_msgs/msg/TransformStamped" if self.is_tf else topic.type,
            settings,
            self._types.describe,
        )
        self.messages_read = 0

    def entries(self, child_frame: str | None, tf: BagTf | None) -> Iterator[Entry]:
        for topic, time_ns, data in self._storage.messages(
            {self._topic, *(tf.topics if tf else ())}
        ):
            if tf and topic in tf.topics:
                tf.add(topic, time_ns, data)
            if topic != self._topic:
                continue
            place = self.messages_read = self.messages_read + 1
            message = self._types.deserialize(data)
            if message is None:
                yield Entry(place, Skip.GARBLED, time_ns)
            elif not self.is_tf:
                yield Entry(place, self.reader.read(message), time_ns)
            else:
                for transform in message.transforms:
                    if transform.child_frame_id.lstrip("/") == child_frame:
                        yield Entry(place, self.reader.read(transform), time_ns)

    def choose_child(self, wanted: str | None) -> str:
        """Return the child frame asked for, or the only one."""
        children: set[str] = set()
        for _, _, data in self._storage.messages([self._topic]):
            if message := self._types.deserialize(data):
                children.update(each.child_frame_id.lstrip("/") for each in message.transforms)
            if wanted and wanted.lstrip("/") in children:
                return wanted.lstrip("/")
        if wanted:
            hint = suggest(wanted, sorted(children))
            raise ValueError(f"{self._topic.name} has no child frame {wanted!r}: {hint}")
        if len(children) != 1:
            listing = ", ".join(sorted(children))
            raise ValueError(
                f"choose a frame of {self._topic.name}, through the whole tree with --tf-frame or "
                f"as published with --child-frame: {listing}"
            )
        return children.pop()


def _named(storage: Storage, name: str) -> Topic:
    for topic, _ in storage.counts.most_common():
        if topic.name.lstrip("/") == name.lstrip("/"):
            return topic
    hint = suggest(name, sorted({topic.name for topic in storage.counts}))
    raise ValueError(f"the bag has no messages on {name!r}: {hint}")


def _only(storage: Storage, child_frame: str | None, settings: Settings) -> Topic:
    tf = [t for t in storage.counts if t.type in TF_TYPES and not t.name.endswith("_static")]
    direct = [t for t in storage.counts if t.type not in TF_TYPES and _usable(storage, t, settings)]
    choices = tf if child_frame or not direct else direct
    if len(choices) == 1:
        return choices[0]

    def listing(topics: list[Topic]) -> str:
        return "".join(f"\n  {t.name} ({t.type}, {storage.counts[t]} messages)" for t in topics)

    if choices:
        offered = listing(sorted(direct + tf))
        raise ValueError(f"several topics hold orientations; choose one with --topic:{offered}")
    raise ValueError(
        f"found no topic with {'transforms' if child_frame else 'exactly one quaternion'}. Name "
        f"one with --topic to see what it offers for --field:{listing(sorted(storage.counts))}"
    )


def _usable(storage: Storage, topic: Topic, settings: Settings) -> bool:
    try:
        _Source(storage, topic, settings)
    except ValueError:
        return False
    return True
