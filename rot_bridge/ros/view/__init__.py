"""The viewers: ``rot_bridge echo`` and the plugin for rqt. The node imports neither."""
