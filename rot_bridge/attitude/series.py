"""Converting rotations that may form a series."""

from collections.abc import Iterator

from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.rotation.batch import Batch
from rot_bridge.rotation.representations import Representation, Values
from rot_bridge.settings.angles import AngleSettings


def convert_lazily(batch: Batch, target: Representation, continuous: bool) -> Iterator[Values]:
    """Yield the converted rotations one by one, so that a caller can do other work in between."""
    if not continuous:
        return batch.express(batch.quaternions(), target)
    if target.sequence is None:
        raise ValueError(
            f"expected an Euler sequence as the target of a continuous series, got {target.name}"
        )
    tracker = Tracker(AngleSettings(sequence=target.name, degrees=batch.degrees))
    return map(tracker.update, batch.quaternions())
