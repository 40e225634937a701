"""Recordings: bags and text tables in; a table and a plot out."""
