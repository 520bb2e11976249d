"""Checks of a worked solution that read its LaTeX as a student would, and redo the sums."""

import math
import random
import re
from unittest import mock

import mpmath
import numpy as np
import pytest

import reldsl
from reldsl.explain.notation import typeset
from reldsl.explain.notation.terms import Term
from reldsl.explain.questions import question_for, worked

CALCULATOR = {
    "exp": mpmath.exp,
    "ln": mpmath.ln,
    "sqrt": mpmath.sqrt,
    "binom": mpmath.binomial,
    "frac": lambda x, y: x / y if y else mpmath.inf,
    "Gamma": lambda a, x=0: mpmath.gammainc(a, x),
    "Phi": mpmath.ncdf,
    "varphi": mpmath.npdf,
    "factorial": mpmath.factorial,
    "pi": mpmath.pi,
    "min": min,
    "max": max,
    "n": mpmath.mpf,
}


def steps_for(model, question=None, method=None):
    return worked(model, question_for(model, question), method)[0]


def calculate(latex):
    """The value of LaTeX that holds only numbers, each in angle brackets."""
    text = re.sub(r"\\(left|right|[bB]ig[lr])", "", latex).replace(r",\ ", ",").replace("}{", ",").replace("e^", "exp")
    text = re.sub(r"(<[^>]*>)!", r"factorial(\1)", text)
    text = text.replace(r"\times", "*").replace(r"\,", "*").replace("^", "**").replace("\\", "")
    text = re.sub(r"<([^>]*)>", r"n('\1')", text.translate(str.maketrans("{}[]", "()()")))
    return eval(text, {"__builtins__": {}}, CALCULATOR)


def check_line(line):
    if line.term.symbols:
        return
    if line.found is not None:
        if math.isfinite(line.found):
            assert float(line.term) == pytest.approx(float(line.found), rel=1e-5), line.latex()
        return
    with mock.patch.object(typeset, "number", lambda x: f"<{mpmath.nstr(x.value, 70)}>"), mpmath.workdps(70):
        shown = typeset.latex(line.term, put_in=True)
        if r"\cdots" not in shown:
            assert float(calculate(shown)) == pytest.approx(float(line.result), rel=1e-9, abs=1e-45), line.latex()


def check_result(result, answer):
    if isinstance(result, Term) or hasattr(answer, "free_symbols"):
        chooser = random.Random(1)
        for _ in range(3):
            names = {*getattr(result, "symbols", ()), *map(str, answer.free_symbols)}
            scope = {name: chooser.uniform(0.2, 0.9) for name in sorted(names)}
            expected = float(answer.subs({symbol: scope[symbol.name] for symbol in answer.free_symbols}))
            assert float(result.at(scope) if isinstance(result, Term) else result) == pytest.approx(expected, rel=1e-7)
    elif isinstance(answer, dict):
        assert result.keys() == answer.keys()
        for name, value in answer.items():
            check_result(result[name], value)
    elif isinstance(answer, tuple | list | np.ndarray):
        for pair in zip(result, answer, strict=True):
            check_result(*pair)
    elif isinstance(answer, frozenset):
        assert result == answer
    else:
        assert result == pytest.approx(answer, rel=1e-7, abs=1e-300)


def check(spec, question=None, method=None, *, may_summarise=False):
    """Every line's sums hold and fit the page, and the last step gives the evaluator's answer."""
    model = reldsl.model(spec)
    steps = steps_for(model, question, method)
    assert may_summarise or not any(step.is_summary for step in steps), [step.text for step in steps]
    for step in steps:
        assert step.title
        assert step.text.strip().endswith("."), step.text
        assert step.text.count("$") % 2 == 0
        for line in step.lines:
            check_line(line)
            rows = re.sub(r"\\(begin|end)\{aligned\}|&", "", line.latex()).split(r"\\")
            assert max(map(typeset.width, rows)) <= typeset.LINE_WIDTH + 12, line.latex()
            assert line.latex().count("{") == line.latex().count("}")
    check_result(steps[-1].result, model.ask(question_for(model, question)))
    return steps
