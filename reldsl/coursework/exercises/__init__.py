"""An exercise: its file, its variants, its marking and its solution."""
