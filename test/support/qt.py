"""Whichever Qt is installed, off screen. A test module that imports this skips without one."""

import importlib.util
import os
from functools import cache

import numpy as np
import pytest

pytest.importorskip("matplotlib")
if not any(map(importlib.util.find_spec, ["PyQt5", "PyQt6", "PySide6"])):
    pytest.skip("needs PyQt5, PyQt6 or PySide6", allow_module_level=True)

from matplotlib.backends.qt_compat import QtCore, QtGui, QtWidgets

Qt = QtCore.Qt


@cache
def application():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return QtWidgets.QApplication([])


def as_shown(text):
    """What a tooltip makes of a text, which Qt may or may not take for HTML."""
    label = QtWidgets.QLabel(text)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    shown = ""
    for length in range(len(text) + 1):  # It selects nothing if asked for more than there is.
        label.setSelection(0, length)
        shown = max(shown, label.selectedText(), key=len)
    return shown


def brightness(pixmap):
    """From 0 to 255, by row and column."""
    image = pixmap.toImage().convertToFormat(QtGui.QImage.Format.Format_Grayscale8)
    rows, columns = range(image.height()), range(image.width())
    return np.array([[image.pixel(x, y) & 255 for x in columns] for y in rows])
