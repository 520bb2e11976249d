"""Diagrams, plots, widgets and cell magics."""
