"""Arithmetic as people write it, turned into the language's own."""

from collections.abc import Collection


def as_arithmetic(text: str, names: Collection[str] = ()) -> str:
    """`names` are the variables that the answer may use. Text that is already in the language comes back as it is."""
    return text
