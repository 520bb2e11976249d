"""One table of functions, one fold over arithmetic, and its back ends."""
