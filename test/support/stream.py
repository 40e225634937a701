"""A stream on its own, with no ROS."""

import math

from rot_bridge.advice import Adviser
from rot_bridge.messages.sample import Sample
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.heading import Compass
from rot_bridge.stream.record import Context
from rot_bridge.stream.stream import Stream
from rot_bridge.stream.timing import RecordedClock
from test.support.data import rpy


class Rig:
    """A stream, in degrees unless told otherwise, whose clock advances 10 ms for each sample."""

    def __init__(self, reference=None, tree=None, **settings):
        self.clock, self.said, self.skips = RecordedClock(), [], []
        self.informed = []
        self.wait(1_700_000_000)
        context = Context(
            self.clock,
            Adviser(lambda advice: self.said.append(str(advice))),
            lambda advice: self.informed.append(str(advice)),
            on_skip=lambda reason, *_: self.skips.append(reason),
            tree=tree,
        )
        other = None if reference is None else (Settings(**reference), context)
        self.stream = Stream(Settings(**{"degrees": True} | settings), context, other)

    def wait(self, seconds):
        self.clock.time_ns += round(seconds * 10**9)
        self.clock.pass_to(self.clock.time_ns)

    def record(self, values, stamp_s=None, **extras):
        """Return the record of one sample, or None."""
        self.wait(0.01)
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
