"""Lifetimes that come from a mechanism: standby, stress against strength, cascades and repair."""
