"""Turning what a student wrote into numbers, formulas, systems, sets or words. Nothing here sees a key."""
