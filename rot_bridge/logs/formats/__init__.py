"""A file for each format that is neither a bag nor a plain table."""
