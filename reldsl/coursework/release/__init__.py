"""What `reldsl assign` writes: the notebook for the class, and its forms for nbgrader and Gradescope."""
