"""Each file in specs/ is a spec whose questions carry their answers: `? reliability  # 0.729`."""

import json
import re
from pathlib import Path

import pytest

import reldsl
from reldsl.evaluator.arithmetic.symbolic import Symbolic, without_assumptions

SPECS = sorted((Path(__file__).parent / "specs").rglob("*.rel"))
ASKED = re.compile(r"^\? (.*?)  # (.*?)(?: within (\S+))?$", re.M)


def assert_same_formula(found, written):
    expected = without_assumptions(Symbolic().read(written))
    assert found.free_symbols == expected.free_symbols
    for shift in (3, 5, 8):
        point = {symbol: (shift + i) / 17 for i, symbol in enumerate(sorted(found.free_symbols, key=str))}
        assert float(found.subs(point)) == pytest.approx(float(expected.subs(point)), rel=1e-12)


@pytest.mark.parametrize("path", SPECS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_spec_gives_the_answers_written_in_it(path):
    model = reldsl.load(path)
    asked = ASKED.findall(model.text)
    assert [question for question, _, _ in asked] == model.questions != []
    for question, written, tolerance in asked:
        found = model.ask(question)
        if hasattr(found, "free_symbols"):
            assert_same_formula(found, written)
            continue
        expected = json.loads(re.sub(r'"?inf"?', "Infinity", written))
        if isinstance(found, int):
            assert found == expected
        elif isinstance(found, frozenset):
            assert found == set(expected)
        elif question.startswith("minimal"):
            assert sorted(map(sorted, found)) == sorted(map(sorted, expected))
            assert list(map(len, found)) == sorted(map(len, found))
        else:
            assert found == pytest.approx(expected, rel=float(tolerance or 1e-9), abs=0)
