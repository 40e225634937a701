"""The plugin's widget, which needs Qt and no rqt."""
