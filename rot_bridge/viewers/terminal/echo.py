"""The node's own bridges, in this process, with a terminal in place of their topics."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from rclpy.clock import Clock, ClockType
from rclpy.logging import LoggingSeverity
from rclpy.node import Node
from rclpy.parameter import Parameter

from rot_bridge.advice import Advice, Named, as_flags
from rot_bridge.ros.bridges import Bridges
from rot_bridge.ros.log import Logger
from rot_bridge.ros.loop import Pace
from rot_bridge.ros.names import ATTITUDE, EULER, resolver
from rot_bridge.ros.runtime import ros_context, spin
from rot_bridge.ros.signals import StopRequest
from rot_bridge.settings.parameter_file import is_for_any_node
from rot_bridge.stream.health import RECEIVING, Diagnosis, Level
from rot_bridge.tf.path import SETTLE_S
from rot_bridge.viewers.terminal.displays import InputLine, PlainLines, Screen, can_redraw, screen
from rot_bridge.viewers.terminal.flags import EchoFlags
from rot_bridge.viewers.terminal.readout import Reading, Readout

_TICK_S, _DIAGNOSIS_S = 0.1, 1.0
_BATCH_S = 0.02
_LINES_HZ = 10
_DISCOVERY_S = 1.0  # How long --once waits for more topics, when it is to find them all.
_QUICK_SETTLE_S = 0.5  # For --once, whose line names the root that it found.
_STARTING = Diagnosis(Level.WARN, Advice("waiting", "waiting"), quiet_s=_TICK_S)
_NOT_ZEROED = Diagnosis(
    Level.WARN, Advice("not zeroed yet", ("not zeroed yet, because of ", Named("zero_after_s")))
)


class Echo:
    """The bridges, and how each is doing."""

    def __init__(
        self,
        node: Node,
        flags: EchoFlags,
        logger: Logger,
        on_reading: Callable[[Reading], None] | None,
        settle_s: float = SETTLE_S,
    ) -> None:
        self._node, self._flags = node, replace(flags, resolve=resolver(node))
        self.bridges = Bridges(
            node,
            self._flags,
            lambda sources, wanted, logger, _: Readout(sources, wanted, logger, on_reading),
            logger,
            settle_s,
        )
        self._diagnoses: dict[str, Diagnosis] = {}
        self._diagnosed_at = time.monotonic()

    def run(self, stop: StopRequest, on_tick: Callable[[], bool], logs_diagnoses: bool) -> None:
        """Call ``on_tick`` ten times a second, until it returns False or a signal comes."""
        failures: list[Exception] = []

        def tick() -> None:
            try:
                self._keep_up(logs_diagnoses)
                if not (stop.requested or on_tick()):
                    stop.request()
            except Exception as error:  # The loop would log it over the screen, and carry on.
                failures.append(error)
                stop.request()

        self._node.create_timer(_TICK_S, tick, clock=Clock(clock_type=ClockType.STEADY_TIME))
        bridges = self.bridges
        pace = Pace(lambda: _BATCH_S, lambda: bridges.awaited_topics, bridges.update)
        spin(self._node, stop, pace)
        if failures:
            raise failures[0]

    def rows(self) -> list[InputLine]:
        return [
            InputLine(each.label, each.reading(), each.rate_hz, self._diagnosis(each))
            for each in self.bridges
        ]

    def explanations(self) -> list[Advice]:
        """Return the whole diagnosis of each input that is not OK, or why there is no input."""
        diagnoses = {bridge: self._diagnosis(bridge) for bridge in self.bridges}
        if not diagnoses:
            return [self._diagnoses.get("inputs", _STARTING).message]
        return [
            bridge.log.named(each.message)
            for bridge, each in diagnoses.items()
            if each.level is not Level.OK and each is not _STARTING
        ]

    @property
    def awaits_zero(self) -> bool:
        """Whether the ``zero`` setting has yet to be carried out for any input."""
        return any(bridge.stream.awaits_zero for bridge in self.bridges)

    def diagnose(self, logs_diagnoses: bool) -> None:
        self._diagnosed_at = time.monotonic()
        self._diagnoses = {name: each for name, each, _ in self.bridges.diagnose(logs_diagnoses)}

    def _diagnosis(self, bridge: Readout) -> Diagnosis:
        """That of the last second may still be waiting for a sample that has come since."""
        diagnosis = self._diagnoses.get(bridge.name, _STARTING)
        if not bridge.reading():
            return diagnosis
        if bridge.stream.awaits_zero:
            return _NOT_ZEROED
        return RECEIVING if diagnosis.level is Level.WARN and diagnosis.quiet_s else diagnosis

    def _keep_up(self, logs_diagnoses: bool) -> None:
        if time.monotonic() - self._diagnosed_at >= _DIAGNOSIS_S:
            self.diagnose(logs_diagnoses)
        elif not self._diagnoses:  # The first second, in which most is discovered.
            self.bridges.discover()
        self._follow_outputs()
        self.bridges.update()

    def _follow_outputs(self) -> None:
        """A bridge's angles mean nothing without their sequence, which their sibling has."""
        for bridge in self.bridges:
            topic = bridge.source.name
            sibling = topic.removesuffix(EULER) + ATTITUDE
            is_unread = topic.endswith(EULER) and not bridge.source.subscriptions
            if is_unread and self._node.count_publishers(sibling):
                sources = {**self._flags.sources, bridge.input.name: sibling}
                self.bridges.spec = self._flags = replace(self._flags, sources=sources)
                self.bridges.configure()
                return


def follow(flags: EchoFlags, ros_arguments: list[str]) -> None:
    """Show the attitudes until the user has had enough."""
    if can_redraw():
        with (
            StopRequest() as stop,
            _node(flags, ros_arguments) as node,
            screen(flags.shared_settings(), are_named=not flags.all_topics) as shown,
        ):
            echo = Echo(node, flags, shown, None)
            echo.run(stop, lambda: _redraw(echo, shown), logs_diagnoses=False)
    else:
        stop = StopRequest()
        lines = PlainLines(stop)
        with stop, _node(flags, ros_arguments) as node:
            echo = Echo(node, flags.with_presets(max_rate_hz=_LINES_HZ), lines, lines.show)
            echo.run(stop, lambda: not lines.is_closed, logs_diagnoses=True)


def once(flags: EchoFlags, ros_arguments: list[str], timeout_s: float) -> None:
    """Print a line for each input. Raises ValueError, with the reason, if one has given nothing."""
    stop = StopRequest()
    lines = PlainLines(stop)
    with stop, _node(flags, ros_arguments) as node:
        start = time.monotonic()
        echo = Echo(node, flags, lines, None, _QUICK_SETTLE_S)
        least_s = _DISCOVERY_S if flags.all_topics else 0.0

        def is_waiting() -> bool:
            waited_s = time.monotonic() - start
            if waited_s >= timeout_s:
                echo.diagnose(logs_diagnoses=False)
                return False
            rows = echo.rows()
            has_all = rows and all(row.reading for row in rows) and not echo.awaits_zero
            return waited_s < least_s or not has_all

        echo.run(stop, is_waiting, logs_diagnoses=False)
    if echo.awaits_zero:
        raise ValueError("it timed out before --zero-after-s had passed: raise --timeout")
    silent = [] if any(echo.bridges) else [("it", echo.explanations()[0])]
    for row in echo.rows():
        if row.reading:
            lines.show(row.reading)
        else:
            silent.append((row.name, row.diagnosis.message))
    if silent:
        raise ValueError(
            "\n".join(as_flags((name, " gave nothing: ", why)) for name, why in silent)
        )


def _redraw(echo: Echo, shown: Screen) -> bool:
    for key in shown.pressed_keys():
        if key == "q":
            return False
        if key == "z" and any(echo.bridges):
            outcomes = echo.bridges.zero("", "both")
            if not any(worked for worked, _ in outcomes):  # Each bridge logs its success itself.
                shown.answer(outcomes[0][1])
        elif key == "?":
            shown.shows_details = not shown.shows_details
        elif key == "r":
            for bridge in echo.bridges:
                bridge.reset()
            shown.answer(Advice("reset", "the turn count has restarted"))
    shown.draw(echo.rows(), echo.explanations())
    return True


@contextmanager
def _node(flags: EchoFlags, ros_arguments: list[str]) -> Iterator[Node]:
    os.environ.setdefault("RUST_LOG", "off")  # Zenoh would write its log over the screen.
    with ros_context(ros_arguments):
        stored = flags.stored.values.items()
        node = Node(
            f"rot_bridge_echo_{os.getpid()}",
            namespace=flags.stored.namespace or None,
            enable_rosout=False,
            start_parameter_services=False,
            parameter_overrides=[Parameter(n, value=v) for n, v in stored if is_for_any_node(n)],
        )
        node.get_logger().set_level(LoggingSeverity.ERROR)
        yield node
