"""The Attitude plugin for rqt, which resource/plugin.xml registers."""

from typing import Any

from rqt_gui_py.plugin import Plugin  # First, so that matplotlib takes the Qt that rqt has loaded.

from rot_bridge.viewers.closing import close_cleanly
from rot_bridge.viewers.panel.widget import AttitudeWidget


class AttitudePlugin(Plugin):  # type: ignore[misc]
    """Puts the widget into rqt."""

    def __init__(self, context: Any) -> None:
        super().__init__(context)
        self.setObjectName("Attitude")
        close_cleanly()
        self._widget = AttitudeWidget()
        if context.serial_number() > 1:
            self._widget.setWindowTitle(f"Attitude ({context.serial_number()})")
        context.add_widget(self._widget)

    def save_settings(self, plugin_settings: Any, instance_settings: Any) -> None:
        instance_settings.set_value("state", self._widget.save_state())

    def restore_settings(self, plugin_settings: Any, instance_settings: Any) -> None:
        self._widget.restore_state(instance_settings.value("state"))

    def shutdown_plugin(self) -> None:
        self._widget.shut_down()
