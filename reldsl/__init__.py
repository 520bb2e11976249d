"""A small language for reliability engineering."""
