"""The catalogue of mistakes, with a file for each topic. `case.py` says what an entry is."""
