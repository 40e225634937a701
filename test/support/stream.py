"""A stream on its own, for what only a live node can do to it, with no ROS and a made-up clock.

The tests of a stream reach its insides through this file alone.
"""

import math

from rot_bridge.advice import Adviser
from rot_bridge.messages.sample import Sample
from rot_bridge.settings.stream import Settings
from rot_bridge.stream import rates
from rot_bridge.stream.heading import Compass
from rot_bridge.stream.health import Health
from rot_bridge.stream.record import Context
from rot_bridge.stream.stream import Stream
from rot_bridge.stream.timing import RecordedClock
from rot_bridge.tf.tree import TfTree
from test.support.data import rpy


class Rig:
    """A stream, in degrees unless told otherwise. ``reference`` holds the other side's settings.

    ``said`` collects its advice, and ``informed`` what it has done as it was asked to.
    """

    def __init__(self, reference=None, start_s=1_700_000_000, **settings):
        self.clock, self._tree, self.said, self.informed = RecordedClock(), TfTree(int), [], []
        self.wait(start_s)

        def context():
            adviser = Adviser(self.said.append)
            return Context(self.clock, adviser, self.informed.append, tree=self._tree)

        other = None if reference is None else (Settings(**reference), context())
        self.stream = Stream(_in_degrees(settings), context(), other)
        self._health = Health(self.stream.status(), 0, "~/reset")

    def wait(self, seconds):
        self.clock.time_ns += round(seconds * 10**9)
        self.clock.pass_to(self.clock.time_ns)

    def send(self, values, stamp_s=None, **extras):
        """Return the records that a sample gives. No time passes."""
        return list(self.stream.update(_sample(values, stamp_s, extras)))

    def send_reference(self, values, stamp_s=None, **extras):
        return self.stream.update_reference(_sample(values, stamp_s, extras))

    def send_tf(self, parent, child, rotation, stamp_s=None):
        """With no stamp, the edge is static."""
        edge = round((stamp_s or 0) * 1e9), parent, child, rotation
        self._tree.add([edge], static=stamp_s is None)

    def record(self, values, stamp_s=None, **extras):
        """Return the record, or None, of a sample that comes 10 ms after the last."""
        self.wait(0.01)
        (record,) = self.send(values, stamp_s, **extras) or [None]
        return record

    def feed(self, stamp_s, yaw=1.0, **extras):
        """Return the yaw that comes out for this one, or None."""
        record = self.record(rpy(yaw=yaw), stamp_s, **extras)
        return record and record.angles[2]

    def configure(self, reference=None, **settings):
        other = None if reference is None else Settings(**reference)
        self.stream.configure(_in_degrees(settings), other)

    def zero(self, mode):
        """Return the settings that are advised to keep it, as ``Rig`` takes them."""
        return settings_in(self.stream.zero(mode))

    def diagnose(self, time_s):
        """Return the level and the advice of the diagnostics, after some samples have come."""
        diagnosis = self._health.check(self.stream.status(), time_s, None)
        return diagnosis.level.name, diagnosis.advice

    @property
    def values(self):
        """The figures of the diagnostics."""
        return dict(Health(self.stream.status(), 0).values())

    @property
    def skipped(self):
        return {reason.label: count for reason, count in self.stream.status().skipped.items()}

    @property
    def warning(self):
        return self.stream.status().warning

    @property
    def severity(self):
        return self.warning and self.warning.severity.name

    @property
    def why_skipped(self):
        (advice,) = self.stream.status().skip_advice.values()
        return str(advice)


def _in_degrees(settings):
    return Settings(**{"degrees": True} | settings)


def _sample(values, stamp_s, extras):
    return Sample(tuple(values), None if stamp_s is None else round(stamp_s * 1e9), **extras)


def settings_in(advice):
    """Return all that the cures set, as text, with the reference's under ``reference``."""
    settings = {}
    for word in str(advice.for_input(("", "reference."))).split():
        name, is_setting, value = word.partition(":=")
        if is_setting:
            side, _, name = name.rpartition(".")
            (settings.setdefault(side, {}) if side else settings)[name] = value.rstrip(",;.")
    return settings


def rates_and_stddev(record):
    return rates.rates_and_stddev(record)


def headings_deg(records):
    compass = Compass()
    return [math.degrees(compass.heading_rad(each.enu_from_flu)) for each in records]


def heading_deg(reading, **settings):
    return headings_deg([Rig(**settings).record(reading)])[0]
