"""Which time a sample has, what is made of time that misbehaves, and thinning."""
