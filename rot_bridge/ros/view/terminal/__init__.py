"""``rot_bridge echo``."""
