"""The working for one part: its distribution, a fit, standby units, or a stress against a strength."""
