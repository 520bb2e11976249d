"""Laws and systems are values."""

import copy
import math
import pickle

import pytest

import reldsl
from reldsl.language.parser import parse_items


def law_of(text):
    return reldsl.model(f"lam, also = 0.1\n{text}").evaluation.system.sole_law


@pytest.mark.parametrize(
    ("first", "second", "are_equal"),
    [
        ("weibull(shape=2, scale=10)", "weibull(scale=1/lam, shape=2.0, location=0)", True),
        ("exponential(rate=lam)", "exponential(rate=also)", True),
        ("exponential(rate=2*x)", "exponential(rate=2*x)", True),
        ("exponential(rate=2*x)", "exponential(rate=2*y)", False),
        ("weibull(shape=2, rate=1)", "gamma(shape=2, rate=1)", False),
        ("extreme_min(type=1, scale=2)", "extreme_max(type=1, scale=2)", False),
        ("fails(0.5)", "0.5", False),
    ],
)
def test_two_laws_are_the_same_when_their_types_and_fields_are(first, second, are_equal):
    assert len({law_of(first), law_of(second)}) == 2 - are_equal


def test_one_spec_holds_several_systems():
    evaluation = reldsl.model("u ~ exponential(mean=6)\none = parallel(2 of u)\ntwo = standby(2 of u)").evaluation
    one, two = (reldsl.Model(evaluation.about(name)) for name in parse_items("one, two"))
    assert (one.mttf(), two.mttf()) == pytest.approx((9, 12))
    assert [member.name for member in two.evaluation.system.top.members] == ["u[1]", "u[2]"]


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_model_can_be_copied_and_sent_to_another_process(copied):
    model = reldsl.model("series(standby(2 of exponential(rate=r)), hazard(r*t), 0.9)")
    assert copied(model).given(r=1).reliability(1) == pytest.approx(2 * math.exp(-1.5) * 0.9)


def test_a_fit_may_name_its_family_last():
    model = reldsl.model("fit(failures=[a, 3], family=exponential)\na = 5")
    assert model.mttf() == pytest.approx(4)
    assert "exponential" not in model.explore().controls
