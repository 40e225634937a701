"""One stream of orientations over time: validation, frames, continuity, rates, uncertainty."""
