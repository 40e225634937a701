"""Choosing the topic of a bag, or the edge of TF, and listing the choices if in doubt."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

from rot_bridge.advice import listing, printable, suggest
from rot_bridge.logs.bag.containers import Topic
from rot_bridge.logs.bag.decoder import BagDecoder, TfDecoder, UnreadableError
from rot_bridge.logs.bag.storage import Storage
from rot_bridge.messages.search import UnclearError
from rot_bridge.messages.skips import Skip
from rot_bridge.messages.tf import TF_TYPES, frame_name
from rot_bridge.settings.stream import Settings


def named_topic(counts: Counter[Topic], name: str) -> Topic:
    """Return the topic of this name, whose leading slash may be left out."""
    for topic, _ in counts.most_common():
        if topic.name.lstrip("/") == name.lstrip("/"):
            return topic
    nearest = suggest(name, sorted({topic.name for topic in counts}))
    raise ValueError(f"the bag has no messages on {name!r}: {nearest}")


def only_topic(counts: Counter[Topic], settings: Settings, wants_tf: bool) -> Topic:
    """Return the one topic with orientations. TF counts only if it is wanted, or all there is."""
    tf = [t for t in counts if t.type in TF_TYPES and not t.name.endswith("_static")]
    if settings.field and settings.field_order == "auto":  # The topic's own refusal asks for that.
        settings = replace(settings, field_order="xyzw")
    refusals = {t: _refusal(t, settings) for t in counts if t.type not in TF_TYPES}
    direct = [topic for topic, refusal in refusals.items() if refusal is None]
    if not (direct or wants_tf or (tf and not settings.field)):
        likely = [t for t in refusals if isinstance(_refusal(t, Settings()), UnclearError | None)]
        if len(likely) == 1:  # Its own refusal says more than a list could.
            return likely[0]
    choices = tf if wants_tf or not direct else direct
    if len({topic.name for topic in choices}) == 1:
        return max(choices, key=counts.__getitem__)
    if choices:
        offered = _listing(counts, direct + tf)
        raise ValueError(f"several topics hold orientations; choose one with --topic:{offered}")
    if wants_tf:
        raise ValueError(
            f"found no topic with transforms: omit --child-frame{_listing(counts, counts)}"
        )

    unread = {
        t: str(refusal) for t, refusal in refusals.items() if isinstance(refusal, UnreadableError)
    }
    problems = []
    if others := [topic for topic in counts if topic not in unread]:
        problems.append(
            "found no topic with exactly one quaternion. Name one with --topic to see what it "
            f"offers for --field:{_listing(counts, others)}"
        )
    for cause in dict.fromkeys(unread.values()):
        problems.append(cause + _listing(counts, [t for t in unread if unread[t] == cause]))
    raise ValueError("\n".join(problems))


def choose_child(storage: Storage, topic: Topic, wanted: str | None) -> str:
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


def _refusal(topic: Topic, settings: Settings) -> ValueError | None:
    try:
        BagDecoder(topic, settings)
    except ValueError as error:
        return error
    return None


def _listing(counts: Counter[Topic], topics: Iterable[Topic]) -> str:
    lines = (f"{t.name} ({t.type}, {counts[t]} messages)" for t in sorted(topics))
    return "".join(f"\n  {printable(line)}" for line in lines)
