"""One attitude seen from another: the TF tree, the histories of its edges, and their joins."""
