"""Blocks, networks, decision diagrams, paths and cuts. Nothing here knows of time."""
