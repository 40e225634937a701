"""A stream on its own, with no ROS."""

import math

from rot_bridge.attitude.context import Context
from rot_bridge.attitude.derived.heading import Compass
from rot_bridge.attitude.stream import Stream
from rot_bridge.messages.sample import Sample
from rot_bridge.settings.stream import Settings
from test.support.data import rpy


class Rig:
    """A stream, in degrees unless told otherwise, whose clock advances 10 ms for each sample."""

    def __init__(self, reference=None, tree=None, **settings):
        self.now_ns, self.said, self.skips = 1_700_000_000 * 10**9, [], []
        self.informed = []
        context = Context(
            lambda: self.now_ns,
            self.said.append,
            self.informed.append,
            on_skip=lambda reason, _: self.skips.append(reason),
            tree=tree,
        )
        other = None if reference is None else (Settings(**reference), context)
        self.stream = Stream(Settings(**{"degrees": True} | settings), context, other)

    def record(self, values, stamp_s=None, **extras):
        """Return the record of one sample, or None."""
        self.now_ns += 10**7
        stamp_ns = None if stamp_s is None else round(stamp_s * 1e9)
        (record,) = self.stream.update(Sample(tuple(values), stamp_ns, **extras)) or [None]
        return record

    def feed(self, stamp_s, yaw=1.0, **extras):
        """Return the yaw that comes out for this one, or None."""
        record = self.record(rpy(yaw=yaw), stamp_s, **extras)
        return record and record.angles[2]


def heading_deg(reading, **settings):
    record = Rig(**settings).record(reading)
    return math.degrees(Compass().heading_rad(record.enu_from_flu))
