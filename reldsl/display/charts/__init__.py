"""Charts: what is on them, worked out from a model, and how that is painted."""
