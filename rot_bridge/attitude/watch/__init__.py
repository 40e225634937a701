"""All that only notices and advises. Nothing here changes an angle."""
