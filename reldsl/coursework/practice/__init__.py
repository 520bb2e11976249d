"""An exercise in a lesson, where each answer is marked at once."""
