"""One checker for each kind of answer."""
