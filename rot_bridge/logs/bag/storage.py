"""The topics and raw messages of a bag: through rosbags, or salvaged if it is damaged."""

from collections import Counter
from collections.abc import Callable, Collection
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from rosbags import rosbag1, rosbag2

from rot_bridge.logs.bag.salvage import Messages, Topic, salvage
from rot_bridge.logs.recording import Report


class Storage(NamedTuple):
    """An open bag."""

    ros1: bool
    counts: Counter[Topic]
    messages: Callable[[Collection[Topic]], Messages]
    """Yields the topic, the bag's time and the bytes of each message of these topics."""


def open_storage(path: Path, stack: ExitStack, report: Report) -> Storage:
    """Open a ROS 1 bag, a ROS 2 bag's folder, or one of its files."""
    ros1 = path.name.endswith((".bag", ".bag.active"))
    try:
        reader = rosbag1.Reader(path) if ros1 else rosbag2.Reader(path)
        stack.enter_context(reader)
    except PermissionError:
        raise
    except Exception as error:  # Damage surfaces as anything from struct's errors to SQLite's.
        return _salvaged(path, ros1, str(error), report)

    topics = {c.id: Topic(c.topic, c.msgtype, c.msgdef.data) for c in reader.connections}
    counts: Counter[Topic] = Counter()
    for connection in reader.connections:
        counts[topics[connection.id]] += connection.msgcount
    if not counts.total():
        return _salvaged(path, ros1, "its index counts none", report)

    def messages(wanted: Collection[Topic]) -> Messages:
        connections = [each for each in reader.connections if topics[each.id] in wanted]
        missing = sum(counts[topic] for topic in wanted)
        try:
            for connection, time_ns, data in reader.messages(connections) if wanted else ():
                missing -= 1
                yield topics[connection.id], time_ns, data
            if missing > 0:
                report(f"warning: the bag is damaged; {missing} messages of its index are missing")
        except Exception as error:
            report(f"warning: the bag is truncated or damaged ({error}); giving what came before")

    return Storage(ros1, +counts, messages)


def _salvaged(path: Path, ros1: bool, cause: str, report: Report) -> Storage:
    files = [path]
    if path.is_dir():
        # Shorter names first, so that _10 follows _9.
        found = [*path.glob("*.mcap"), *path.glob("*.db3")]
        files = sorted(found, key=lambda file: (len(file.name), file.name))
        if len({file.stem.rstrip("0123456789") for file in files}) > 1:
            raise ValueError(
                f"{path} holds several bags; choose one of {', '.join(map(str, files))}"
            )
    counts = Counter(topic for file in files for topic, _, _ in salvage(file))
    if not counts:
        raise ValueError(
            f"found no messages ({cause}): expected a ROS 1 bag, or a ROS 2 bag's folder, .db3 "
            "or .mcap file"
        )
    report(
        f"warning: the bag is truncated, damaged or was not closed ({cause}); reading what it holds"
    )

    def messages(wanted: Collection[Topic]) -> Messages:
        for file in files:
            yield from (message for message in salvage(file) if message[0] in wanted)

    return Storage(ros1, counts, messages)
