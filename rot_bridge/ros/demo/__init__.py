"""The demos, and the DDS domain that keeps them on this machine."""
