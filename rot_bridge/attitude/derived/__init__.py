"""What is worked out from a record on request: the heading, rates and deviations."""
