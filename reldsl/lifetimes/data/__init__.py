"""Observed times: reading them from a table, and estimating a lifetime from them."""
