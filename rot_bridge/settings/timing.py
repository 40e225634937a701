"""Which time a sample has, how many samples go out, and over what time rates are taken."""

from dataclasses import dataclass

from rot_bridge.settings.kinds import choice, number
from rot_bridge.settings.schema import Group, Scope, setting


@dataclass(frozen=True)
class TimeSettings(Group):
    """The library has none of these, since it is given no times."""

    title = "Time"

    max_rate_hz: float = setting(
        0.0,
        number(),
        "Limit the output to this rate. The samples left out still count towards whole turns. "
        "0 means no limit.",
        live=True,
        scope=Scope.NODE_AND_LOG,
    )
    rate_window_s: float = setting(
        0.0,
        number(10),
        "Compute the angles' rates from the orientations over this many seconds, which needs no "
        "gyro. With 0, the rates come from the message's gyro, if it has one.",
        live=True,
        scope=Scope.NODE_AND_LOG,
    )
    stamp: str = setting(
        "header",
        choice("header", "receive"),
        "Which time a sample gets. header: its own stamp, unless that is zero. receive: the time "
        "at which it arrived.",
        scope=Scope.NODE_AND_LOG,
    )
