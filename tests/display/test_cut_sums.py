from math import exp

import numpy as np
import pytest

import reldsl
from reldsl import widgets
from reldsl.display.controls.cut_sums import _cuts_of

TREE = reldsl.model("V = fails(0.01)\nD ~ exponential(rate=0.1)\nor_gate(V, vote_gate(2, 3 of D))")


def test_the_estimates_agree_with_their_formulas():
    v, d = 2 * 0.01, 2 * (1 - exp(-0.1))
    found = _cuts_of(TREE, 1).estimates(np.array([2.0]), order=2)
    assert found["rare-event sum"] == pytest.approx([v + 3 * d**2])
    assert found["min-cut bound"] == pytest.approx([1 - (1 - v) * (1 - d**2) ** 3])
    assert found["exact"] == pytest.approx([1 - (1 - v) * (1 - 3 * d**2 + 2 * d**3)])


def test_the_estimates_are_high_until_cuts_are_dropped():
    cuts = _cuts_of(TREE, 1)
    added, bound, exact = cuts.estimates(cuts.factors(), order=2).values()
    assert all(added >= bound)
    assert all(bound >= exact - 1e-15)
    assert added[-1] > 1
    widget = widgets.cut_sums(TREE, t=1)
    assert widget.scene.note.markdown.count("(+") == 2
    widget.set(order=1)
    assert "1 of 4 minimal cuts" in widget.scene.note.markdown
    assert widget.scene.note.markdown.count("(-") == 2


@pytest.mark.parametrize("spec", ["series(0.9, 0.8)", "or_gate(fails(1), fails(0))", "and_gate(3 of fails(1e-9))"])
def test_it_draws_to_both_ends_of_its_slider(spec):
    widget = widgets.cut_sums(reldsl.model(spec))
    for factor in (0.1, 2):
        widget.set(factor=factor)
        assert widget.scene.pictures
        assert not widget.scene.problem


@pytest.mark.parametrize(
    ("spec", "t", "message"),
    [
        (TREE.text, None, "need one time"),
        (TREE.text, [1, 2], "need one time"),
        ("and_gate(fails(0), fails(0.1))", None, "No minimal cut has a chance"),
        ("network(s -> t)", None, "No minimal cut has a chance"),
        ("repairable(exponential(mean=9), repair=exponential(mean=1))", 1, "ignore the repairs"),
    ],
)
def test_it_says_what_is_wrong(spec, t, message):
    with pytest.raises(reldsl.SpecError, match=message):
        widgets.cut_sums(reldsl.model(spec), t)
