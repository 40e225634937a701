"""A topic's bytes to samples: by the node's byte readers where they fit, else through rosbags."""

from collections.abc import Callable, Iterable

from rot_bridge.logs.bag.definitions import TopicTypes, unknown_encoding
from rot_bridge.logs.bag.scan import Topic
from rot_bridge.messages.object_reader import MessageReader
from rot_bridge.messages.sample import Arrival, Skip
from rot_bridge.messages.tf import TfReader, Transform, read_slots, transforms_of
from rot_bridge.messages.wire import LAYOUTS, WireReader
from rot_bridge.settings.stream import Settings


class BagDecoder:
    """Decodes a topic with one rotation in each message. Raises ValueError if it has none."""

    def __init__(self, topic: Topic, settings: Settings) -> None:
        self._types = types = TopicTypes(topic)
        self.reader = MessageReader(topic.type, settings, types.describe)
        self.decode: Callable[[bytes], Arrival] = self._through_rosbags
        """Returns a message's sample, or the reason that it has none."""
        layout = LAYOUTS.get(topic.type)
        if layout and self.reader.reads_only(layout.field) and types.is_standard_cdr():
            self.decode = WireReader(layout, unknown_encoding).read

    def _through_rosbags(self, data: bytes) -> Arrival:
        message = self._types.deserialize(data)
        return message if isinstance(message, Skip) else self.reader.read(message)


class TfDecoder:
    """Decodes a topic of TF. Raises ValueError if its type is beyond reading."""

    def __init__(self, topic: Topic) -> None:
        self._types = TopicTypes(topic)
        self.decode: Callable[[bytes], Iterable[Transform] | Skip] = self._through_rosbags
        """Returns a message's transforms, or the reason that it has none."""
        if self._types.is_standard_cdr():
            self._reader, self.decode = TfReader(), self._from_bytes

    def _from_bytes(self, data: bytes) -> Iterable[Transform] | Skip:
        layout = self._reader.layout_of(data)
        return layout if isinstance(layout, Skip) else read_slots(data, layout.slots)

    def _through_rosbags(self, data: bytes) -> Iterable[Transform] | Skip:
        message = self._types.deserialize(data)
        try:
            return message if isinstance(message, Skip) else transforms_of(message)
        except AttributeError:  # The bag's own definition lacks a field.
            return Skip.GARBLED
