"""Diagrams in three stages: an outline of what to show, its layout as plain shapes, and the painting of those."""
