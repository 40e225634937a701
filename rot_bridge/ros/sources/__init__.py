"""Where a running node gets its samples."""
