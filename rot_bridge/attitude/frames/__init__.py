"""What the angles are measured from: axes, mounts and the zero."""
