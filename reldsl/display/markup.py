"""Markdown with mathematics, as HTML that needs no script, font or network."""

import html
import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any
from urllib.parse import unquote

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markdown_it.common.utils import unescapeAll
from mdit_py_plugins.dollarmath import dollarmath_plugin

from reldsl.errors import SpecError

# The converter copies the inside of \text{...} as it is, and can make links, so only these tags are let through.
_MATHML_TAG = re.compile(
    r"(</?(?:math|m(?:row|i|n|o|text|space|s|frac|sqrt|root|style|padded|phantom|enclose|sub|sup|subsup|under|over"
    r'|underover|table|tr|td))(?: (?!href|on|style)[a-z]+="[^"<>]*")* ?/?>)'
)
# That of an image or a link, written in its place or on a line of its own.
_ADDRESS = re.compile(r"(?m)(\]\(\s*|^ {0,3}\[[^\]\n]+\]:\s*)(<[^<>\n]*>|(?:[^\s()]|\([^\s()]*\))+)")
_BASE64 = re.compile(r"(?<=;base64,)[A-Za-z0-9+/=]+")
_SVG = "data:image/svg+xml;base64,"
# A page may have no style sheet, and Chromium centres every cell of an aligned formula unless it is told not to.
_LOOKS = {
    'display="block"': "margin:0.7em 0",
    '<mtd columnalign="left"': "text-align:left;text-align:-webkit-left;padding:0.2em 0",
    '<mtd columnalign="right"': "text-align:right;text-align:-webkit-right;padding:0.2em 0.3em",
    "<table": "border-spacing:1em 0.1em",
}


def html_of(markdown: str) -> str:
    """HTML in the Markdown is shown as text."""
    # The parser is slow over an image's megabytes, so a number stands in for them.
    images: dict[str, int] = {}
    short = _BASE64.sub(lambda found: str(images.setdefault(found[0], len(images))), markdown)
    data = {str(number): image for image, number in images.items()}
    return _BASE64.sub(lambda found: data.get(found[0], found[0]), _rendered(short))


@lru_cache(maxsize=512)
def _rendered(markdown: str) -> str:
    return _renderer().render(markdown)


def styled_html_of(markdown: str) -> str:
    """With room around displayed formulas, and their lines aligned."""
    page = html_of(markdown)
    for tag, look in _LOOKS.items():
        page = page.replace(tag, f'{tag} style="{look}"')
    return page


def images_in(markdown: str) -> list[str]:
    """The address of each image, apart from those that are on the web or inside the text."""
    blocks = _renderer().parse(markdown) if "![" in markdown else []
    found = [str(token.attrs["src"]) for block in blocks for token in block.children or () if token.type == "image"]
    return [_as_path(address) for address in dict.fromkeys(found) if not re.match("(?i)https?://|data:|$", address)]


def with_images(markdown: str, data_of: Callable[[str], str]) -> str:
    """With each image inside the text. One for which `data_of` raises `SpecError` is followed by the reason."""
    data, reasons = {}, []
    for address in images_in(markdown):
        try:
            data[address] = data_of(address)
        except SpecError as error:
            data[address] = ""
            reasons.append(f"\n\n*A picture is not shown:* {as_markdown(error.message)}")

    def inside(found: re.Match[str]) -> str:
        address = _as_path(unescapeAll(found[2].strip("<>")))
        return found[1] + (data[address] or "<>") if address in data else found[0]

    return _ADDRESS.sub(inside, markdown) + "".join(reasons) if data else markdown


def _as_path(address: str) -> str:
    return unquote(address).replace("\0", "\ufffd")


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


class _WithSvg(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return url.startswith(_SVG) or super().validateLink(url)


@cache
def _renderer() -> MarkdownIt:
    def mathematics(formula: str, options: dict[str, Any]) -> str:
        return _mathml(formula, options["display_mode"])

    def link(renderer: Any, tokens: Any, place: int, options: Any, environment: Any) -> str:
        """An SVG runs no script as an image, but might if it were opened as a page."""
        if tokens[place].attrs["href"].startswith(_SVG):
            del tokens[place].attrs["href"]
        return renderer.renderToken(tokens, place, options, environment)

    markdown = _WithSvg("commonmark", {"html": False}).enable("table")
    markdown.add_render_rule("link_open", link)
    return markdown.use(
        dollarmath_plugin, double_inline=True, allow_space=False, allow_digits=False, renderer=mathematics
    )


def folded(summary: str, markdown: str) -> str:
    return f"<details><summary>{html.escape(summary)}</summary>\n\n{markdown}\n\n</details>"
