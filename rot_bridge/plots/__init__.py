"""How an angle is drawn, in the figures of log and in the plugin for rqt alike."""
