"""Answers typed as they would be written on paper."""

import pytest

import reldsl
from tests.coursework.writing import asking, write

PAIR = "series(X1, parallel(X2, X3))"
PUMPS = "A, B = 0.9\nV = 0.95\nseries(parallel(A, B), V)"
LIFE = "unit ~ weibull(shape=beta, coefficient=lambda1)"


@pytest.fixture
def check(tmp_path):
    def checked(spec, ask, answer):
        exercise = reldsl.exercise(write(tmp_path, asking(spec, ask)))
        return exercise.check(exercise.parts[0].id, answer)

    return checked


@pytest.mark.parametrize(
    ("spec", "ask", "right", "wrong"),
    [
        (PAIR, "formula", "p1*(1 - q2*q_3)", "q1*(1 - p2*p3)"),
        (PAIR, "formula", "R(t) = R1(t)*(R_2(t) + R3(t) - R2(t)*R3(t))", "R1(t)*(R2(t) + R3(t))"),
        (PAIR, "formula", "q2 = 1 - p2\np1*(1 - q2*q3)", "q2 = p2\np1*(1 - q2*q3)"),
        ("parallel(A, B)", "formula", "1 - q_A*q_B", "q_A*q_B"),
        ("parallel(q1, X1)", "formula", "q1 + X1 - q1*X1", "1 - q1*q1"),
        (PAIR, "polynomial", "p*(1 - q^2)", "q*(1 - p^2)"),
        (LIFE, "formula(hazard)", "λ_1*β*t^(β - 1)", "β*λ1*t^(λ1 - 1)"),
        ("", "ifr_bounds(mean=2, t=1)", "0.6065 <= R(1) <= 1", "1 <= R <= 0.6065"),
        ("", "ifr_bounds(mean=2, t=1)", "exp(-1/2) ≤ R ≤ 1", "0 < R < 1"),
        (PUMPS, "reliability", "0.95*(1 - 0.1^2) = 0.9405", "0.9405 = 0.5"),
        (PUMPS, "reliability", "R = 0.95*0.99 ≈ 0,94.", "R ≈ 0.5."),
        (PUMPS, "reliability", "q = 1 - 0.9 = 0.1\nR(t) = 0.95*(1 - q^2)\n= 94.05%", "q = 0.1 = 0.2\n0.95*(1 - q^2)"),
        (PAIR, "polynomial", "R = p*(1 - (1 - p)^2) = 2*p^2 - p^3.", "p*(1 - (1 - p)^2) = 2*p^2"),
        (PAIR, "structure_function", "φ(x) = X1*max(X2, X3) = X1*(X2 + X3 - X2*X3)", "φ(x) = X1*X2*X3."),
    ],
)
def test_it_is_marked_by_what_it_means(check, spec, ask, right, wrong):
    assert check(spec or "x = 1", ask, right).correct
    result = check(spec or "x = 1", ask, wrong)
    assert not result.correct
    assert "could not be read" not in result.message


@pytest.mark.parametrize(
    ("ask", "printed"),
    [
        ("reliability", "np.float64(0.9405)"),
        ("signature", "array([0.33333333, 0.66666667, 0.        ])"),
        ("bounds", "Bounds(lower=0.9405, upper=0.978975)"),
        ("importance(birnbaum)", "{'A': 0.095, 'B': 0.095, 'V': np.float64(0.99)}"),
    ],
)
def test_a_value_may_be_copied_as_python_prints_it(check, ask, printed):
    assert check(PUMPS, ask, printed).correct


@pytest.mark.parametrize("answer", ["a = 0.5, b = 0.9405", "0.95*0.99 =", "0.5 == 0.9405", "0.5 <= 0.9405"])
def test_what_is_no_chain_is_not_read_as_one(check, answer):
    message = check(PUMPS, "reliability", answer).message
    assert "could not be read" in message and "empty" not in message


def test_arcs_on_their_own_are_a_network(check):
    assert check(PAIR, "structure_function", "s -> a: X1, a -> t: X2\na -> t: X3").correct


@pytest.mark.parametrize("answer", ["n = 2\n-p^2 + 2*p", "R = 1\n- (1 - p)^2"])
def test_a_line_that_starts_with_a_minus_sign_may_begin_a_formula_or_carry_one_on(tmp_path, answer):
    assert reldsl.exercise(write(tmp_path, asking("parallel(A, B)", "polynomial"))).check("a", answer).correct


def test_a_lost_comma_among_blocks_is_not_taken_for_a_product(tmp_path):
    exercise = reldsl.exercise(write(tmp_path, asking("parallel(A, series(B, V))", "structure_function")))
    assert "A comma is probably missing" in exercise.check("a", "parallel(A, B V)").message
    assert exercise.check("a", "max(A, B V)").correct
