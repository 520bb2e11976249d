"""A solution's Markdown and LaTeX as plain text, for a terminal."""

import re

_NAMES = "alpha beta gamma delta epsilon eta theta kappa lambda mu nu rho sigma tau omega pi phi varphi Phi Gamma "
_NAMES += "Sigma Pi sum prod int infty times cdots le ge ne mid zeta xi chi psi"
_SIGNS = dict(zip(_NAMES.split(), "αβγδεηθκλμνρστωπφφΦΓΣΠΣΠ∫∞×…≤≥≠|ζξχψ", strict=True)) | {"hat": "", "bar": "mean"}
_LAYOUT = r"\\(?:begin|end)\{aligned\}|\\(?:left|right|[bB]ig[lr]?|quad|displaystyle)\b|&|\{\}"
_INNERMOST = (
    r"\\(?:frac|binom)\{([^{}]*)\}\{([^{}]*)\}|(?<!\\frac)(?<!\\binom)(?<!\})(\\sqrt|\\text|\\math..)?\{([^{}]*)\}"
)


def plain_text(markdown: str) -> str:
    text = re.sub(r"\$\$(.+?)\$\$", lambda found: "    " + _formula(found[1]), markdown)
    text = re.sub(r"\$(.+?)\$", lambda found: _formula(re.sub(r"^\{(.*)\}$", r"\1", found[1])), text)
    return re.sub(r"\*\*|`|(?m:^\| :-.*\n)", "", text).replace("\n\n    ", "\n    ")


def _formula(latex: str) -> str:
    text = re.sub(_LAYOUT, "", latex.replace("{,}", ",").replace(r"\\", "\n").replace(r"\_", "_"))
    changes = 1
    while changes:
        text, changes = re.subn(_INNERMOST, _unbraced, text)
    text = re.sub(r"\\([a-zA-Z]+)", lambda word: _SIGNS.get(word[1], word[1]), re.sub(r"\\[, ]", " ", text))
    return re.sub(" *\n *", "\n      ", re.sub(" +", " ", text))


def _unbraced(found: re.Match[str]) -> str:
    if found[0].startswith(r"\binom"):
        return f"C({found[1]}, {found[2]})"
    if found[0].startswith(r"\frac"):
        return f"{_grouped(found[1])}/{_grouped(found[2])}"
    return f"√{_grouped(found[4])}" if found[3] == r"\sqrt" else found[4] if found[3] else _grouped(found[4])


def _grouped(text: str) -> str:
    return text if re.fullmatch(r"\\?[\w.\[\]]+", text) else f"({text})"
