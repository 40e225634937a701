"""One thing seen from another: a pair of topics, or a path through TF."""
