"""The tracker, which keeps Euler angles continuous across half turns and through gimbal lock."""
