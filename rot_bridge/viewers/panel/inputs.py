"""The table of inputs: a tick, a colour and the present numbers of each."""

import html
from collections.abc import Mapping
from typing import Any

from matplotlib.backends.qt_compat import QtCore, QtGui, QtWidgets

from rot_bridge.advice import printable
from rot_bridge.plots import CURVES, angle_names
from rot_bridge.rotation.sequence import EulerSequence
from rot_bridge.viewers.panel.channel import Channel
from rot_bridge.viewers.panel.strip import curve_pen

_Qt = QtCore.Qt
_TICKED_AT_FIRST = 8
_PADDING_PX = 9
_BESIDE_NAME_PX = 60  # The tick, the swatch and their margins.
_NAME_CHARACTERS = 20, 40  # The first column has room for the longest name, within these bounds.
_GREY = QtGui.QColor("#909090")


class InputRow(QtWidgets.QTreeWidgetItem):  # type: ignore[misc]
    """One channel. Its first cell has the name, and below that the notes."""

    def __init__(self, channel: Channel, style: dict[str, str]) -> None:
        super().__init__()
        self.channel, self.style, self.pen = channel, style, curve_pen(style)
        self.is_grey = False
        self.setIcon(0, _swatch(self.pen))
        for column in range(1, 5):
            self.setTextAlignment(
                column, _Qt.AlignmentFlag.AlignRight | _Qt.AlignmentFlag.AlignVCenter
            )

    @property
    def is_ticked(self) -> bool:
        return bool(self.checkState(0) == _Qt.CheckState.Checked)

    def set_ticked(self, is_ticked: bool) -> None:
        self.setCheckState(0, _Qt.CheckState.Checked if is_ticked else _Qt.CheckState.Unchecked)

    def show_numbers(self, sequence: EulerSequence) -> None:
        """Show the latest message. The table's header is for this sequence."""
        channel, message = self.channel, self.channel.latest
        other = [message.sequence] if channel.sequence not in (None, sequence) else []
        rate = f"{channel.rate_hz:g} Hz" if channel.rate_hz else ""
        notes = ", ".join(other + channel.notes()) or rate
        self.setText(0, f"{printable(channel.name)}\n{printable(notes)}")
        for column, angle in enumerate((*channel.angles, message.heading) if message else (), 1):
            self.setText(column, channel.format(angle))
        # Qt reads entities only in a text that has a tag.
        tip = html.escape(printable(f"{channel.name} {channel.diagnosis:.600}"))
        self.setToolTip(0, f"<p>{tip}</p>")
        if self.is_grey == channel.is_live:
            self.is_grey = not channel.is_live
            for column in range(5):
                self.setForeground(column, QtGui.QBrush(_GREY) if self.is_grey else QtGui.QBrush())
        if self.isFirstColumnSpanned() != (message is None):
            self.setFirstColumnSpanned(message is None)


class InputTable(QtWidgets.QTreeWidget):  # type: ignore[misc]
    """The selected row is the one that the horizon shows."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[str, InputRow] = {}
        """By their topics."""
        self._earlier_ticks: dict[str, bool] = {}
        self._selected_by_us: InputRow | None = None
        self.itemClicked.connect(self._on_click)
        self.setColumnCount(5)
        self.setRootIsDecorated(False)
        self.setTextElideMode(_Qt.TextElideMode.ElideLeft)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QtWidgets.QHeaderView.ResizeMode.Stretch)
        # Wide enough to stand still for most angles. One of many turns widens its column.
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("-0000.0° ") + 4)
        for column in range(1, 5):
            header.setSectionResizeMode(column, QtWidgets.QHeaderView.ResizeMode.Fixed)
            self.headerItem().setTextAlignment(column, _Qt.AlignmentFlag.AlignRight)

    def ticks(self) -> dict[str, bool]:
        """Say of each topic whether it is ticked, or was when it last had a row."""
        return self._earlier_ticks | {topic: row.is_ticked for topic, row in self.rows.items()}

    def set_ticks(self, ticks: Mapping[str, bool]) -> None:
        """Set the ticks of these topics, now or when they appear."""
        self._earlier_ticks = dict(ticks)
        for topic in ticks.keys() & self.rows.keys():
            self.rows[topic].set_ticked(ticks[topic])

    def follow(self, channels: Mapping[str, Channel]) -> None:
        """Keep a row for each channel, in the order of their topics."""
        for topic in [t for t, row in self.rows.items() if channels.get(t) is not row.channel]:
            self._remove_row(topic)
        for topic in sorted(channels.keys() - self.rows.keys()):
            self._add_row(topic, channels[topic])
        self._select_a_row_with_data()

    def chosen(self) -> Channel | None:
        row: Any = self.currentItem()
        return row.channel if row is not None and row is not self._selected_by_us else None

    def watched(self) -> list[Channel]:
        """Return the channels that are ticked or selected."""
        return [row.channel for row in self.rows.values() if row.is_ticked or row.isSelected()]

    def ticked(self) -> list[InputRow]:
        return [row for _, row in sorted(self.rows.items()) if row.is_ticked]

    def show_numbers(self, sequence: EulerSequence) -> None:
        """Show the latest numbers, under the names of this sequence's angles."""
        self.setHeaderLabels(["input", *angle_names(sequence), "heading"])
        for row in self.rows.values():
            row.show_numbers(sequence)
        self._fit_columns()
        self._grey_the_selection(self.currentItem() is not None and self.currentItem().is_grey)

    def _grey_the_selection(self, is_grey: bool) -> None:
        """Its own colours would hide that the selected row is grey."""
        if is_grey != (self.palette().highlight().color() == _GREY):
            palette = QtGui.QPalette()
            if is_grey:
                palette.setColor(QtGui.QPalette.ColorRole.Highlight, _GREY)
            self.setPalette(palette)

    def _fit_columns(self) -> None:
        # Qt's ResizeToContents would measure every row again for each cell that changes.
        for column in range(1, 5):
            texts = [each.text(column) for each in (self.headerItem(), *self.rows.values())]
            width = self.fontMetrics().horizontalAdvance(max(texts, key=len))
            self.setColumnWidth(column, width + _PADDING_PX)
        least, most = _NAME_CHARACTERS
        name = max(["n" * least, *(row.channel.name for row in self.rows.values())], key=len)
        name_px = _BESIDE_NAME_PX + self.fontMetrics().horizontalAdvance(name[-most:])
        self.setMinimumWidth(name_px + sum(map(self.columnWidth, range(1, 5))))

    def _on_click(self) -> None:
        self._selected_by_us = None

    def _add_row(self, topic: str, channel: Channel) -> None:
        used = [row.style for row in self.rows.values()]
        self.rows[topic] = row = InputRow(channel, min(CURVES, key=used.count))
        row.set_ticked(self._earlier_ticks.get(topic, len(used) < _TICKED_AT_FIRST))
        self.insertTopLevelItem(sorted(self.rows).index(topic), row)

    def _remove_row(self, topic: str) -> None:
        row = self.rows.pop(topic)
        self._earlier_ticks[topic] = row.is_ticked
        if row is self.currentItem():  # Or Qt would select its neighbour, as if the user had.
            self.setCurrentItem(None)
        self.takeTopLevelItem(self.indexOfTopLevelItem(row))

    def _select_a_row_with_data(self) -> None:
        """Or the first, until there is one. The user's own choice stands."""
        selected: Any = self.currentItem() if self.selectedItems() else None
        is_empty = selected is not None and not selected.channel.latest
        if selected is None or (is_empty and selected is self._selected_by_us):
            rows = [row for _, row in sorted(self.rows.items())]
            candidates = [row for row in rows if row.channel.latest] or rows
            self._selected_by_us = next(iter(candidates), None)
            self.setCurrentItem(self._selected_by_us)


def _swatch(pen: Any) -> Any:
    picture = QtGui.QPixmap(16, 16)
    picture.fill(QtGui.QColor("white"))
    painter = QtGui.QPainter(picture)
    painter.setPen(QtGui.QPen(pen.brush(), 3))
    painter.drawLine(0, 8, 16, 8)
    painter.end()
    icon = QtGui.QIcon(picture)
    icon.addPixmap(picture, QtGui.QIcon.Mode.Selected)  # Or Qt would tint it.
    return icon
