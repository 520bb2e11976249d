"""Small pieces of text that results, pictures and worked steps all need."""

from collections.abc import Iterable, Sequence


def in_words(items: Sequence[str]) -> str:
    """Such as "A, B and C"."""
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def counted(n: int, noun: str) -> str:
    """Such as "1 path" or "1,024 paths"."""
    return f"{n:,} {noun}{'s' * (n != 1)}"


def markdown_table(headings: Sequence[str], rows: Iterable[Sequence[str]], align: str | Sequence[str] = ":--") -> str:
    """The cells are Markdown already. `align` is the rule under every heading, or one for each."""
    rules = [align] * len(headings) if isinstance(align, str) else align
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, rules, *rows))
