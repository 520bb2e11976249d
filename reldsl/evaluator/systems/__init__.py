"""Blocks with the law of each component, and what follows from the two together."""
