"""Euler angles that do not jump: the tracker, the hold at the pole and the jump memory."""
