"""From the tree of a spec to its systems: names, then values, then blocks."""
