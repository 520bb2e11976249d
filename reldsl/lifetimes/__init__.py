"""Distributions, standby, stress and strength, fitting and numerical integration."""
