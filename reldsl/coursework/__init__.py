"""Exercises, answer checking, assignments, grading and the formats of course systems."""
