"""The mathematics of a step: terms that can be evaluated, and their setting as LaTeX or as plain text."""
