"""From a resolved tree to a model that answers questions."""
