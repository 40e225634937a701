"""The steps from one input's samples to its angles, which the node and ``log`` share."""
