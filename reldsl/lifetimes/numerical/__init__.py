"""Numerical methods: integrals, roots, fitted curves and convolutions, all in logarithms."""
