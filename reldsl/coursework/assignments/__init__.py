"""An assignment, and the student's side of it, which holds no key."""
