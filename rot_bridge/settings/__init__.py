"""Every setting, defined once. Parameters, launch arguments and flags are made from these."""
