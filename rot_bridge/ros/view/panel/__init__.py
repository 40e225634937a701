"""The widget of the Attitude plugin. It needs Qt and matplotlib, but not rqt."""
