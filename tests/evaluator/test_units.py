"""Units of time: their values, where they may stand, and where they are shown."""

import json

import pytest
from typer.testing import CliRunner

from reldsl import SpecError, widgets
from reldsl.cli import app
from reldsl.evaluator.questions.sorts import units_of
from tests.evaluator.test_expressions import model


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        *{"7200 s": 2, "90 min": 1.5, "3hrs": 3, "2 d": 48, "1 Week": 168, "2 months": 1460, "1 yr": 8760}.items(),
        *{"10^4 h": 1e4, "2*10^-1 days": 4.8, "10² h": 100, "2 million hours": 2e6, "1 day + 1 h": 25}.items(),
        *{"200 FIT": 2e-7, "1/1000 per hour": 1e-3, "2% per 1000 h": 2e-5, "5 per million hours": 5e-6}.items(),
        *{"3 per 10^6 h": 3e-6, "1 + 48 per day": 3, "1/(2 days)": 1 / 48, "8 h per day": 1 / 3}.items(),
    ],
)
def test_a_number_with_a_unit(written, hours):
    assert model(f"time in hours; x = {written}").ask("x") == pytest.approx(hours, rel=1e-15)


@pytest.mark.parametrize(
    ("spec", "question", "expected", "units"),
    [
        (
            "exponential(mean=5 years)",
            "[mttf, hazard(1), variance, reliability(0)]",
            [5, 0.2, 25, 1],
            ["years", "per year", "years²", ""],
        ),
        ("exponential(mean=5 years); F = reliability(0 months)", "mttf in months", 60, ["months"]),
        ("exponential(rate=200 FIT)", "hazard(1 year) in per year", 2e-7 * 8760, ["per year"]),
        ("time in days; exponential(rate=24 per million days)", "hazard(1) in FIT", 1000, ["FIT"]),
        ("time in cycles; exponential(mean=4)", "[mttf - 1, 1/mttf]", [3, 0.25], ["cycles", "per cycle"]),
        ("time in h; exponential(mean=4)", "[50*mttf, mttf/8760, mttf/(2 h)]", [200, 4 / 8760, 2], ["", "", ""]),
        ("time in h; m = 1; exponential(mean=m)", "solve(m, hazard(1) == 0.5)", 2, ["hours"]),
        ("time in h; X ~ normal(mean=3, sd=1); stress_strength(stress=X, strength=5)", "mean(of=X)", 3, [""]),
        ("h = 4; exponential(rate=2/h)", "mttf", 2, [""]),
    ],
)
def test_an_answer_and_its_unit(spec, question, expected, units):
    item = model(spec)
    assert item.ask(question) == pytest.approx(expected, rel=1e-9)
    assert units_of(item.evaluation, item.evaluation.read(question)) == units


@pytest.mark.parametrize(
    ("spec", "question", "message", "place"),
    [
        ("weibull(shape=2 h, scale=3)", "mttf", "must be a plain number", "2 h"),
        ("lam = 200 FIT; weibull(shape=2, scale=lam)", "mttf", "must be a time, but `200 FIT` is a rate", "lam"),
        ("fails(1e-3 per hour)", "reliability", r"goes in `exponential\(rate", "1e-3 per hour"),
        ("series(0.9 h)", "reliability", "chance of working must be a plain number", "0.9 h"),
        ("hazard(3 years)", "mttf", "must be a rate", "3 years"),
        ("exponential(mean=1 h)", "reliability([1 h, 3 FIT])", "must be a time", "3 FIT"),
        ("time in h; n = 3; exponential(mean=n/2 years)", "mttf", "two things", "n/2 years"),
        ("exponential(mean=1 year, location=3 h)", "mttf", "`time in years` or `time in hours`", "3 h"),
        ("exponential(mean=9); F = unreliability(1 year)", "F", "`time in hours`", "1 year"),
        ("time in cycles; exponential(mean=3 h)", "mttf", "cannot be converted", "3 h"),
        ("time in h; time in s", "1", "already set", "time in s"),
        ("exponential(mean=1 h)", "mttf in FIT", "is a time", "mttf in FIT"),
        ("exponential(mean=1 h)", "reliability(1) in years", "has no unit", "reliability(1) in years"),
        ("exponential(mean=1 h)", "2*(mttf in years)", "at the very end", "in"),
        ("x = 2 per hour * 3", "x", "ends its term", "*"),
        ("x = 2^3 h", "x", r"`2\^3 \* 1 h`", "2^3 h"),
    ],
)
def test_a_unit_out_of_place(spec, question, message, place):
    with pytest.raises(SpecError, match=message) as raised:
        model(spec).ask(question)
    assert raised.value.span.text == place


def test_a_unit_that_may_be_meant_as_a_name_draws_a_warning():
    (warning,) = model("d = 3; exponential(mean=2d)").warnings
    assert "`2*d`" in warning.message


def test_steps_and_axes_carry_the_unit():
    item = model("time in hours; m = 2 years; exponential(mean=m)")
    page = item.explain("mttf in months").markdown()
    assert "| `2 years` | $17520$ hours |" in page
    assert page.endswith("$24$ months")
    (over_time,), (against,) = widgets.panels(item, "hazard"), widgets.panels(item, "mttf in years", against="m")
    assert (over_time.x.label, over_time.y.label) == ("Time t (hours)", "Hazard h(t), per hour")
    assert (against.x.label, against.y.label) == ("m (hours)", "MTTF (years)")


def test_models_in_two_units_do_not_share_an_axis():
    with pytest.raises(SpecError, match="same `time in`"):
        widgets.panels([model("exponential(mean=1 year)"), model("exponential(mean=1 h)")])


def test_the_command_line_prints_the_unit():
    arguments = ["eval", "-e", "exponential(mean=2 years)", "--ask", "[mttf, 200*reliability(0)]"]
    assert CliRunner().invoke(app, arguments).output == "[mttf, 200*reliability(0)] = 2 years, 200\n"
    assert json.loads(CliRunner().invoke(app, [*arguments, "--json"]).output)[0]["unit"] == ["years", ""]
