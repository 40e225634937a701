"""The topics that a bridge publishes."""
