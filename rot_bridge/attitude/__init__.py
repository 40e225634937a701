"""One stream of orientations over time. ``stream.py`` joins the steps, each in its own file."""
