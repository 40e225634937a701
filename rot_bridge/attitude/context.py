"""What a stream needs from its surroundings, be they a node or a recording."""

from collections.abc import Callable
from dataclasses import dataclass, field

from rot_bridge.attitude.record import Record
from rot_bridge.attitude.relative.tree import TfTree
from rot_bridge.attitude.timing.clock import Clock
from rot_bridge.attitude.watch.adviser import Adviser, Tell
from rot_bridge.attitude.watch.tally import OnSkip


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Context:
    """The time, TF, and whom to tell."""

    clock: Clock
    adviser: Adviser = field(default_factory=Adviser)
    inform: Tell = _ignore
    """Is told of what the stream has done as it was asked to, such as a zero."""
    on_skip: OnSkip = _ignore
    on_track: Callable[[Record], None] | None = None
    """Sees each record, even one that is then thinned out."""
    tree: TfTree | None = None
    """Needed for ``mount_from_tf``."""
