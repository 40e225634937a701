"""One topic of a bag as a recording."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from difflib import get_close_matches

from rot_bridge.logs.bag import frozen
from rot_bridge.logs.bag.decoder import BagDecoder, TfDecoder
from rot_bridge.logs.bag.definitions import TopicTypes
from rot_bridge.logs.bag.scan import Topic
from rot_bridge.logs.bag.storage import Storage, open_storage
from rot_bridge.logs.bag.tf import BagTf
from rot_bridge.logs.bag.topics import named_topic, only_topic
from rot_bridge.logs.recording import Entry, Recording, Report, Selection, adviser_for
from rot_bridge.messages.sample import Arrival, Sample, Skip
from rot_bridge.messages.search import UnclearError
from rot_bridge.messages.tf import TF_TYPES, frame_name
from rot_bridge.settings.advice import AdviceError, as_flags
from rot_bridge.settings.spelling import flag, listing, suggest

_Decode = Callable[[bytes], Sequence[Arrival]]
_TABLE_FLAGS = ("columns", "sensor", "time_column", "time_unit", "rate_hz")


def read(selection: Selection, files: ExitStack, report: Report) -> Recording:
    """Choose the topic, and say which. Raises ValueError, with the choices, if it is not clear."""
    path, settings, child_frame = selection.path, selection.settings, selection.child_frame
    if given := [flag(name) for name in _TABLE_FLAGS if getattr(selection, name)]:
        raise ValueError(
            f"{path} is a bag, which has no columns and keeps its own time: omit "
            f"{' and '.join(given)}, and choose with --topic and --field"
        )
    storage = selection.storage or open_storage(path, files, report)
    if selection.tf_frame:
        tree = BagTf(storage, selection.topic)
        return tree.follow(path, selection.tf_frame, selection.input, report)
    if selection.topic:
        topic = named_topic(storage.counts, selection.topic)
    else:
        topic = only_topic(storage.counts, settings, wants_tf=bool(child_frame))

    title, start = f"{path.name}: {topic.name}", None
    if topic.type in TF_TYPES and not settings.field:
        if settings.input_representation != "quaternion":
            raise ValueError(f"{topic.name} holds quaternions: omit --input-representation")
        child_frame = _choose_child(storage, topic, child_frame)
        title += f", frame {child_frame}"
        decode = _edge_decoder(topic, child_frame)
        what = "geometry_msgs/msg/TransformStamped, transform.rotation"
    elif child_frame:
        raise ValueError(f"--child-frame is for /tf, but {topic.name} is {topic.type}: omit it")
    else:
        decoder = _open_decoder(storage, topic, selection)
        start = decoder.reader.start
        decode, what = lambda data: (decoder.decode(data),), decoder.reader.source
    count, version = storage.counts[topic], 1 if topic.encoding == "ros1" else 2
    report(f"{title}: ROS {version} bag, {count} messages of {what}")
    if start:
        start(adviser_for(selection.input, report).say)
    if others := sum(n for t, n in storage.counts.items() if t.name == topic.name and t != topic):
        report(f"warning: {others} more have another type or definition, and are left out")

    source = _TopicReader(storage, topic, decode)
    tf = BagTf(storage) if settings.mount_from_tf else None
    entries, time_caption = source.entries(tf), ""
    if settings.stamp == "header" and frozen.are_frozen(
        _TopicReader(storage, topic, decode).entries()
    ):
        report(frozen.NOTE)
        entries, time_caption = frozen.without_stamps(entries), "the bag's time"
    return Recording(
        title,
        entries,
        "message",
        has_time=True,
        progress=lambda: source.messages_read / count,
        time_caption=time_caption,
        tree=tf.tree if tf else None,
        bag=path,
    )


class _TopicReader:
    """A topic that holds orientations."""

    def __init__(self, storage: Storage, topic: Topic, decode: _Decode) -> None:
        self._storage, self._topic, self._decode = storage, topic, decode
        self.messages_read = 0

    def entries(self, tf: BagTf | None = None) -> Iterator[Entry]:
        """Read the topic, and keep the tree abreast of it."""
        tf_topics = tf.topics if tf else []
        for topic, time_ns, data in self._storage.messages({self._topic, *tf_topics}):
            if tf and topic in tf_topics:
                tf.add(topic, time_ns, data)
                if topic != self._topic:
                    continue
            self.messages_read += 1
            for sample in self._decode(data):
                yield self.messages_read, sample, time_ns, None


def _open_decoder(storage: Storage, topic: Topic, selection: Selection) -> BagDecoder:
    """Where the type does not say what to read, the refusal goes by what is in the messages."""
    try:
        return BagDecoder(topic, selection.settings)
    except UnclearError as refusal:
        messages = map(TopicTypes(topic).deserialize, (m[2] for m in storage.messages([topic])))
        better = (refusal.advise(each) for each in messages if not isinstance(each, Skip))
        advice = next(filter(None, better), refusal.advice)
    except AdviceError as refusal:
        advice = refusal.advice
    raise ValueError(as_flags(advice.for_input(selection.input.prefix)))


def _edge_decoder(topic: Topic, child_frame: str) -> _Decode:
    decoder = TfDecoder(topic)

    def decode(data: bytes) -> Sequence[Arrival]:
        transforms = decoder.decode(data)
        if isinstance(transforms, Skip):
            return (transforms,)
        return [
            Sample(rotation, stamp_ns, parent.encode(), child_frame_id=child.encode())
            for stamp_ns, parent, child, rotation in transforms
            if child == child_frame
        ]

    return decode


def _choose_child(storage: Storage, topic: Topic, wanted: str | None) -> str:
    """Return the child frame asked for, or the only one."""
    decoder, children = TfDecoder(topic), set[str]()
    for _, _, data in storage.messages([topic]):
        if not isinstance(transforms := decoder.decode(data), Skip):
            names = [child for _, _, child, _ in transforms]
            children.update(names)
            if not wanted and names.count("") > 1:
                raise ValueError(
                    f"the transforms of {topic.name} have no names, so pick one by its place: "
                    "--field 'transforms[0]'"
                )
        if wanted and frame_name(wanted) in children:
            return frame_name(wanted)
    if not children:
        raise ValueError(
            f"no message on {topic.name} holds a readable transform: try another topic"
        )
    if wanted:
        choices = suggest(wanted, get_close_matches(wanted, children, n=10, cutoff=0))
        raise ValueError(f"{topic.name} has no child frame {wanted!r}: {choices}")
    if len(children) > 1:
        raise ValueError(
            f"choose a frame of {topic.name}, through the whole tree with --tf-frame or as "
            f"published with --child-frame: {listing(sorted(children))}"
        )
    return children.pop()
