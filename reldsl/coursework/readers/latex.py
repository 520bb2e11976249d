"""LaTeX, turned into the text that the same writer would have typed without it."""

import re
import unicodedata

from reldsl.errors import LimitError, SpecError
from reldsl.limits import MAX_NESTING

GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_MEANINGS = {
    "*": "cdot cdotp ast",
    "×": "times",
    "/": "div",
    "≈": "approx simeq cong approxeq doteq",
    "~": "sim",
    "=": "equiv",
    "≤": "le leq leqslant",
    "≥": "ge geq geqslant",
    "≠": "ne neq",
    "<": "lt",
    ">": "gt",
    "±": "pm",
    "∞": "infty",
    "∧": "land wedge",
    "∨": "lor vee",
    "∩": "cap",
    "∪": "cup",
    "∐": "amalg sqcup coprod",
    "¬": "neg lnot",
    "∈": "in",
    "∀": "forall",
    "∫": "int",
    "∑": "sum",
    "∏": "prod",
    "∂": "partial",
    "…": "dots cdots ldots",
    "'": "prime",
    "⟨": "langle",
    "⟩": "rangle",
    "∅": "emptyset varnothing",
    "→": "to rightarrow longrightarrow",
    "↔": "leftrightarrow",
    "⇒": "Rightarrow implies",
    "{": "{ lbrace",
    "}": "} rbrace",
    "[": "lbrack",
    "]": "rbrack",
    "|": "mid vert",
    "\n": "\\",
    " ": ", ; : > quad qquad",
    "": "( ) [ ] ! left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr displaystyle textstyle rm bf it",
}
_SIGNS = {command: sign for sign, commands in _MEANINGS.items() for command in commands.split()}
_SIGNS |= {" ": " ", "%": "%", "&": "&", "_": "_", "$": "$"}
_SIGNS |= GREEK | {f"var{name}": letter for name, letter in GREEK.items()}
_SIGNS |= {name.title(): letter.upper() for name, letter in GREEK.items()}
_SIGNS |= {name: f" {name}" for name in ("exp", "ln", "log", "min", "max", "erf", "erfc", "lim", "Pr")}

# What each command makes of its arguments. `bar` may mean a complement, so it is kept for the reader to refuse.
_FORMS = {
    "({}/{})": "frac dfrac tfrac cfrac nicefrac",
    " choose({}, {})": "binom dbinom tbinom",
    " sqrt({})": "sqrt",
    "bar({})": "bar overline",
    "{}": "text textrm textbf textit texttt mbox mathrm mathbf mathit mathsf mathtt mathcal boldsymbol operatorname "
    "boxed fbox hat widehat vec underline num",
}
_COMMANDS = {command: form for form, commands in _FORMS.items() for command in commands.split()}
_TOKEN = re.compile(r"\\(?:begin|end)\{[a-z*]{1,20}\}|\\[A-Za-z]+|\\.|\{,\}|&(?= *(?:=|\\approx))|.", re.DOTALL)
_SIMPLE = re.compile(r"[0-9.]+|[^\W\d]")


def without_latex(text: str) -> str:
    """Braces that belong to no command stay, since they may hold a set. So does a dollar sign that has no partner."""
    if len(re.findall(r"(?<!\\)\$", text)) % 2 == 0:
        text = re.sub(r"(?<!\\)\$", "", text)
    if not re.search(r"\\|[_^] *\{|\{,\}", text):
        return text.strip()
    if re.search(r"(?<![\w.^])[0-9]+ *\\[dt]?frac *(\{[0-9]+\} *\{[0-9]+\}|[0-9]{2})", text):
        raise SpecError("A whole number before a fraction could be added to it or multiply it. Put `+` or `*` between.")
    pending, pieces = _TOKEN.findall(text)[::-1], []
    while pending:
        pieces.append(_next(pending, 0))
    return re.sub(r" {2,}", " ", "".join(pieces)).strip()


def _next(pending: list[str], depth: int) -> str:
    """The text for the next token and its arguments, which are taken from the end of `pending`."""
    if depth > MAX_NESTING:
        raise LimitError(f"This nests deeper than the limit of {MAX_NESTING} (MAX_NESTING). Write it more simply.")
    token = pending.pop()
    if token == "{":
        return f"{{{_until('}', pending, depth)}}}"
    if token in ("^", "_") and _peek(pending) == "{":
        inner = _argument(pending, depth).strip()
        return f"^({inner})" if token == "^" else f"_{inner.replace(' ', '')}"
    if token == "{,}":
        return ","
    if token.startswith(("\\begin{", "\\end{")) or (token == "&" and _peek(pending) in ("=", "\\approx")):
        return ""
    if not token.startswith("\\"):
        return token
    command = token[1:]
    if command in _SIGNS:
        return _SIGNS[command]
    if command not in _COMMANDS:
        shown = token if token.isprintable() and "`" not in token else "\\"
        raise SpecError(f"`{shown[:30]}` is not LaTeX that can be read here. Write that part with `+ - * / ^`.")
    if command == "sqrt" and _peek(pending) == "[":
        pending.pop()
        degree = _until("]", pending, depth)
        return f"(({_argument(pending, depth)})^(1/({degree})))"
    form = _COMMANDS[command]
    arguments = [_argument(pending, depth) for _ in range(form.count("{}"))]
    if "/" in form:
        arguments = [each.strip() if _SIMPLE.fullmatch(each.strip()) else f"({each.strip()})" for each in arguments]
    return form.format(*arguments)


def _peek(pending: list[str]) -> str:
    while pending and pending[-1] == " ":
        pending.pop()
    return pending[-1] if pending else ""


def _argument(pending: list[str], depth: int) -> str:
    if not _peek(pending):
        raise SpecError("A LaTeX command lacks an argument. Give each one in braces, as in `\\frac{1}{2}`.")
    if pending[-1] != "{":
        return _next(pending, depth + 1)
    pending.pop()
    return _until("}", pending, depth)


def _until(closer: str, pending: list[str], depth: int) -> str:
    pieces = []
    while pending and pending[-1] != closer:
        pieces.append(_next(pending, depth + 1))
    if not pending:
        raise SpecError(f"A bracket is never closed. Add the missing `{closer}`.")
    pending.pop()
    return "".join(pieces)
