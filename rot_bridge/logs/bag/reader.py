"""One topic of a bag as a recording."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack

from rot_bridge.advice import Advice, AdviceError, as_flags, cure
from rot_bridge.logs.bag.containers import Topic
from rot_bridge.logs.bag.decoder import BagDecoder, TfDecoder, TopicTypes
from rot_bridge.logs.bag.storage import Storage
from rot_bridge.logs.bag.tf import BagTree, follow_frame
from rot_bridge.logs.bag.topics import choose_child, named_topic, only_topic
from rot_bridge.logs.content import doubt
from rot_bridge.logs.recording import Entry, Recording, Report, adviser_for
from rot_bridge.logs.sources import Source
from rot_bridge.messages.sample import Arrival, Sample
from rot_bridge.messages.search import UnclearError
from rot_bridge.messages.skips import Skip
from rot_bridge.messages.tf import TF_TYPES

_Decode = Callable[[bytes], Sequence[Arrival]]

_FROZEN = Advice(
    "frozen",
    ("every stamp is the same, so the bag's times are used, as with ", cure(stamp="receive")),
)
_LEAST_REPEATS = 3  # Of one frame. Several frames may well share a stamp, and a message may repeat.


def read(source: Source, files: ExitStack, report: Report) -> Recording:
    """Choose the topic, and say which. Raises ValueError, with the choices, if it is not clear."""
    path, settings, child_frame = source.path, source.settings, source.child_frame
    say = adviser_for(source.input.prefixes, report).say
    storage = source.storage or Storage(path, files, say)
    if source.tf_frame:
        return follow_frame(storage, source, report)
    if source.topic:
        topic = named_topic(storage.counts, source.topic)
    else:
        topic = only_topic(storage.counts, settings, wants_tf=bool(child_frame))

    title, start = f"{path.name}: {topic.name}", None
    if topic.type in TF_TYPES and not settings.field:
        if settings.input_representation != "quaternion":
            raise ValueError(f"{topic.name} holds quaternions: omit --input-representation")
        child_frame = choose_child(storage, topic, child_frame)
        title += f", frame {child_frame}"
        decode = _edge_decoder(topic, child_frame)
        what = "geometry_msgs/msg/TransformStamped, transform.rotation"
    elif child_frame:
        raise ValueError(f"--child-frame is for /tf, but {topic.name} is {topic.type}: omit it")
    else:
        decoder = _open_decoder(storage, topic, source)
        start = decoder.reader.start
        decode, what = lambda data: (decoder.decode(data),), decoder.reader.source
    count, version = storage.counts[topic], 1 if topic.encoding == "ros1" else 2
    report(f"{title}: ROS {version} bag, {count} messages of {what}")
    if start:
        start(say)
    if others := sum(n for t, n in storage.counts.items() if t.name == topic.name and t != topic):
        text = f"{others} more have another type or definition, and are left out"
        say(doubt("other type", text))

    place = 0

    def read_topic() -> Iterator[Entry]:
        nonlocal place
        for place, (_, time_ns, data) in enumerate(storage.messages([topic]), 1):
            for sample in decode(data):
                yield place, sample, time_ns, None

    entries, time_caption = read_topic(), ""
    if settings.stamp == "header" and _are_frozen(read_topic()):
        say(_FROZEN)
        entries, time_caption = _without_stamps(entries), "the bag's time"
    tf = BagTree(storage) if settings.mount_from_tf else None
    return Recording(
        title,
        tf.alongside(entries) if tf else entries,
        "message",
        has_time=True,
        progress=lambda: place / count,
        time_caption=time_caption,
        tree=tf.tree if tf else None,
        bag=path,
    )


def _open_decoder(storage: Storage, topic: Topic, source: Source) -> BagDecoder:
    """Where the type does not say what to read, the refusal goes by what is in the messages."""
    try:
        return BagDecoder(topic, source.settings)
    except UnclearError as refusal:
        messages = map(TopicTypes(topic).deserialize, (m[2] for m in storage.messages([topic])))
        better = (refusal.advise(each) for each in messages if not isinstance(each, Skip))
        advice = next(filter(None, better), refusal.advice)
    except AdviceError as refusal:
        advice = refusal.advice
    raise ValueError(as_flags(advice.for_input(source.input.prefixes)))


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


def _are_frozen(entries: Iterable[Entry]) -> bool:
    """Say whether one stamp lasts while the bag's time moves. Sound stamps end the look at once."""
    first, time_moves = None, False
    repeats: Counter[bytes] = Counter()
    for _, sample, receipt_ns, _ in entries:
        if isinstance(sample, Sample):
            first = first or (sample.stamp_ns, receipt_ns)
            if not sample.stamp_ns or sample.stamp_ns != first[0]:
                return False
            time_moves |= receipt_ns != first[1]
            repeats[sample.frame] += 1
    return time_moves and max(repeats.values()) >= _LEAST_REPEATS


def _without_stamps(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Leave each sample with only the bag's time."""
    for place, sample, receipt_ns, time_text in entries:
        if isinstance(sample, Sample):
            sample.stamp_ns = None
        yield place, sample, receipt_ns, time_text
