"""What the node says of its own health."""
