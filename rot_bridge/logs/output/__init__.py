"""What becomes of a recording: a table, a plot and a summary."""
