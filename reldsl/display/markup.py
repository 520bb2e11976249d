"""Markdown with mathematics, as HTML that needs no script, font or network."""

import html
import re
from functools import cache, lru_cache
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

# The converter copies the inside of \text{...} as it is, and can make links, so only these tags are let through.
_MATHML_TAG = re.compile(
    r"(</?(?:math|m(?:row|i|n|o|text|space|s|frac|sqrt|root|style|padded|phantom|enclose|sub|sup|subsup|under|over"
    r'|underover|table|tr|td))(?: (?!href|on|style)[a-z]+="[^"<>]*")* ?/?>)'
)
# A page may have no style sheet, and Chromium centres every cell of an aligned formula unless it is told not to.
_LOOKS = {
    'display="block"': "margin:0.7em 0",
    '<mtd columnalign="left"': "text-align:left;text-align:-webkit-left;padding:0.2em 0",
    '<mtd columnalign="right"': "text-align:right;text-align:-webkit-right;padding:0.2em 0.3em",
    "<table": "border-spacing:1em 0.1em",
}


def html_of(markdown: str) -> str:
    """HTML in the Markdown is shown as text."""
    return _renderer().render(markdown)


def styled_html_of(markdown: str) -> str:
    """With room around displayed formulas, and their lines aligned."""
    page = html_of(markdown)
    for tag, look in _LOOKS.items():
        page = page.replace(tag, f'{tag} style="{look}"')
    return page


def escape_markdown(text: str) -> str:
    """Markdown that shows a user's text as it is, in the middle of a line or a table."""
    # JupyterLab looks for dollar signs before it reads backslashes, so those are written as a character reference.
    return re.sub(r"([\\`*_\[\]<>|~&#!])", r"\\\1", " ".join(text.split())).replace("$", "&#36;")


def with_code(message: str) -> str:
    """A message as HTML."""
    return re.sub("`([^`]+)`", r"<code>\1</code>", html.escape(message))


def as_markdown(message: str) -> str:
    """A message with its code kept as code, and nothing else in it taken for markup."""
    pieces = " ".join(message.split()).split("`")
    is_code = [i % 2 == 1 and i < len(pieces) - 1 and bool(piece) for i, piece in enumerate(pieces)]
    words = [" ".join(map(escape_markdown, piece.split(" "))) for piece in pieces]
    return "".join(f"`{p}`" if code else plain for p, plain, code in zip(pieces, words, is_code, strict=True))


@lru_cache(maxsize=4096)
def _mathml(formula: str, is_displayed: bool) -> str:
    formula = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", formula)
    try:
        converted = convert(formula, display="block" if is_displayed else "inline")
    except Exception:  # The converter's errors have no common base.
        return f"<code>{html.escape(formula)}</code>"
    pieces = _MATHML_TAG.split(converted)
    pieces[::2] = [text.replace("<", "&lt;").replace(">", "&gt;") for text in pieces[::2]]
    return "".join(pieces)


@cache
def _renderer() -> MarkdownIt:
    def mathematics(formula: str, options: dict[str, Any]) -> str:
        return _mathml(formula, options["display_mode"])

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    return markdown.use(
        dollarmath_plugin, double_inline=True, allow_space=False, allow_digits=False, renderer=mathematics
    )


def folded(summary: str, markdown: str) -> str:
    return f"<details><summary>{html.escape(summary)}</summary>\n\n{markdown}\n\n</details>"
