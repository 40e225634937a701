"""Tables, from text or any other file that gives rows of cells."""
