"""The whole panel: the chart, the horizon, the table of inputs and the buttons."""

import json
import traceback
from functools import partial
from time import monotonic
from typing import Any

from matplotlib.backends.qt_compat import QtCore, QtWidgets
from rot_bridge_msgs.srv import Zero
from std_srvs.srv import Trigger

from rot_bridge.advice import printable
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.settings.stream import ROS_AXES
from rot_bridge.viewers.panel.channel import Channel
from rot_bridge.viewers.panel.chart import Chart
from rot_bridge.viewers.panel.feed import Feed
from rot_bridge.viewers.panel.horizon import Horizon
from rot_bridge.viewers.panel.inputs import InputTable
from rot_bridge.viewers.panel.strip import PenTrace
from rot_bridge.viewers.panel.trace import LONGEST_S

_FRAME_MS = 50
_SPANS_S = 10.0, 30.0, LONGEST_S
_DEFAULT_STATE: dict[str, Any] = {"span_s": 30.0, "ticks": {}, "widths": [730, 470]}
_ANSWER_SHOWN_S = 30.0
_NO_BRIDGE = (
    "No bridge is running. Start one, and its inputs will appear here:\n\n"
    "ros2 launch rot_bridge bridge.launch.py topics:=/imu/data\n\n"
    "If one is running, check that it has the same ROS_DOMAIN_ID."
)


class AttitudeWidget(QtWidgets.QWidget):  # type: ignore[misc]
    """Shows the ``T_attitude`` topics of all running bridges. Call ``shut_down`` at the end."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("Attitude")
        self.setWindowTitle("Attitude")
        self.feed, self.chart, self.horizon, self.table = Feed(), Chart(), Horizon(), InputTable()
        self.caption, self.advice = _label(), _label()
        self.pause = _button("Pause", "Hold the picture. The data is still collected.")
        self.zero = _button(
            "Zero", "Make the present pose of each ticked input read 0, 0, 0, for all subscribers."
        )
        self.clear = _button("Clear zero", "Take the zero of each ticked input away.")
        self.reset = _button("Reset", "Restart the turn count in the bridges of the ticked inputs.")
        self.span = QtWidgets.QComboBox()
        self.span.addItems([f"last {each:g} s" for each in _SPANS_S])
        self.pause.setCheckable(True)
        self.pause.clicked.connect(self.chart.freeze)
        self.zero.clicked.connect(lambda: self._zero("both"))
        self.clear.clicked.connect(lambda: self._zero("none"))
        self.reset.clicked.connect(self._reset)
        self.splitter = QtWidgets.QSplitter()
        self._lay_out()
        self.restore_state(None)

        self._answers: list[str] = []
        self._asked_at_s = 0.0
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._on_timer)
        self._timer.start(_FRAME_MS)

    def shut_down(self) -> None:
        self._timer.stop()
        self.feed.close()

    def save_state(self) -> str:
        """Return the user's choices, as JSON: Qt's settings keep no type but text intact."""
        span_s = _SPANS_S[self.span.currentIndex()]
        return json.dumps(
            {"span_s": span_s, "ticks": self.table.ticks(), "widths": self.splitter.sizes()}
        )

    def restore_state(self, saved: str | None) -> None:
        """Go back to what ``save_state`` gave, or with nothing saved, to the defaults."""
        state = _DEFAULT_STATE | json.loads(saved or "{}")
        self.span.setCurrentIndex(_SPANS_S.index(state["span_s"]))
        self.table.set_ticks(state["ticks"])
        self.splitter.setSizes(state["widths"])

    def sizeHint(self) -> Any:  # noqa: N802
        return QtCore.QSize(1200, 680)

    def _lay_out(self) -> None:
        buttons = QtWidgets.QHBoxLayout()
        for each in (self.pause, self.zero, self.clear, self.reset, self.span):
            buttons.addWidget(each)
        side = QtWidgets.QWidget()
        column = QtWidgets.QVBoxLayout(side)
        column.addWidget(self.horizon, 4)
        column.addWidget(self.caption)
        column.addWidget(self.table, 3)
        column.addWidget(self.advice)
        column.addLayout(buttons)
        self.caption.setAlignment(QtCore.Qt.AlignmentFlag.AlignCenter)
        self.chart.setMinimumSize(420, 300)
        self.splitter.addWidget(self.chart)
        self.splitter.addWidget(side)
        self.splitter.setStretchFactor(0, 1)
        whole = QtWidgets.QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(self.splitter)

    def _on_timer(self) -> None:
        try:
            self._refresh()
        except Exception as error:  # PyQt would abort, and end all of rqt's plugins.
            traceback.print_exc()
            self._timer.stop()
            self.setEnabled(False)
            self.advice.setText(f"The plugin has stopped: {printable(str(error)):.400}")
            self.advice.show()

    def _refresh(self) -> None:
        self.feed.poll(self.table.watched())
        self.table.follow(self.feed.channels)
        ticked = [row.channel for row in self.table.ticked()]
        selected = self.table.currentItem().channel if self.table.rows else None
        # The panels take their names and their unit from one input: if it can be, the selected one.
        leaders = [each for each in (*ticked, selected) if each and each.latest]
        leader = (
            selected if selected in leaders and selected in ticked else next(iter(leaders), None)
        )
        sequence = (leader and leader.sequence) or SEQUENCES["sxyz"]
        for button in (self.zero, self.clear, self.reset):
            button.setEnabled(bool(ticked))
        self.advice.setText(self._advice(ticked, sequence))
        self.advice.setVisible(bool(self.advice.text()))
        if self.isVisible() and not self.pause.isChecked():
            self.table.show_numbers(sequence)
            self._show_horizon(selected)
            self._show_curves(sequence, in_degrees=leader.latest.degrees if leader else True)

    def _show_horizon(self, channel: Channel | None) -> None:
        attitude = channel.bank_climb_heading_deg() if channel and channel.latest else None
        self.horizon.show_attitude(attitude, bool(channel and channel.is_live))
        notes = [channel.name, *channel.notes()] if channel else []
        if attitude and channel and not channel.axes:
            notes.append(f"axes taken to be {ROS_AXES}")
        self.caption.setText(printable(", ".join(notes)))

    def _show_curves(self, sequence: EulerSequence, in_degrees: bool) -> None:
        rows = [row for row in self.table.ticked() if row.channel.sequence is sequence]
        curves = [PenTrace(row.channel.trace, row.pen) for row in rows]
        span_s = _SPANS_S[self.span.currentIndex()]
        self.chart.show_curves(curves, self.feed.now_s, sequence, in_degrees, span_s)

    def _advice(self, ticked: list[Channel], sequence: EulerSequence) -> str:
        """A row has its headline. The full text is for the chosen one, and for doubtful angles."""
        if not self.table.rows:
            return _NO_BRIDGE
        lines = list(self._answers) if monotonic() - self._asked_at_s < _ANSWER_SHOWN_S else []
        has_data = any(channel.latest for channel in ticked)
        chosen = self.table.chosen()
        for channel in dict.fromkeys(filter(None, (chosen, *ticked))):
            is_wanted = channel.is_doubtful or channel is chosen or not has_data
            if channel.diagnosis and is_wanted and not channel.is_silent:
                lines.append(f"{channel.name}: {channel.diagnosis}")
            if channel.sequence not in (None, sequence) and channel in ticked:
                lines.append(f"{channel.name} has another sequence: select it to see its curves")
        more = [f"... and {len(lines) - 2} more"] if len(lines) > 2 else []
        return "\n".join(f"{printable(line):.400}" for line in lines[:2] + more)

    def _zero(self, mode: str) -> None:
        self._answers, self._asked_at_s = [], monotonic()
        ticked = [row.channel for row in self.table.ticked()]
        for channel in [each for each in ticked if each.latest] or ticked:
            channel.begin_zero()
            on_answer = partial(self._on_zeroed, channel)
            self.feed.call(Zero, f"{channel.node}/zero", on_answer, topic=channel.name, mode=mode)

    def _reset(self) -> None:
        self._answers, self._asked_at_s = [], monotonic()
        for node in {row.channel.node for row in self.table.ticked()}:
            self.feed.call(Trigger, f"{node}/reset", lambda _, text: self._answers.append(text))

    def _on_zeroed(self, channel: Channel, has_worked: bool, text: str) -> None:
        channel.end_zero(has_worked)
        self._answers.append(text)


def _button(text: str, tip: str) -> Any:
    button = QtWidgets.QPushButton(text)
    button.setToolTip(tip)
    return button


def _label() -> Any:
    label = QtWidgets.QLabel()
    label.setTextFormat(QtCore.Qt.TextFormat.PlainText)  # Its text comes from the network.
    label.setTextInteractionFlags(QtCore.Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(True)
    return label
