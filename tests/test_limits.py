"""Large specs are answered, and those past a limit are refused with its name."""

import sys

import pytest

import reldsl


def chain(length, link):
    return "\n".join(["s0 = 0.9", *(f"s{i} = {link.format(f's{i - 1}')}" for i in range(1, length + 1))])


def ladder(rungs):
    rails = [f"{side}{i} <-> {side}{i + 1}: 1" for i in range(rungs - 1) for side in "ab"]
    steps = [f"a{i} <-> b{i}: 0.001" for i in range(rungs)]
    return f"network({', '.join(rails + steps)}, source=a0, sink=b{rungs - 1})"


ANSWERED = {
    "many components": (f"series({', '.join(['0.9999'] * 10_000)})", 0.9999**10_000),
    "deep nesting": ("series(0.99, " * 199 + "1" + ")" * 199, 0.99**199),
    "a long chain of subsystems": (chain(3000, "series({}, 0.9999)"), 0.9 * 0.9999**3000),
    "a long chain of numbers": (chain(3000, "{} * 0.9999"), 0.9 * 0.9999**3000),
    "a long sum": ("+".join(["0.0001"] * 5000), 0.5),
    "many names for a long sum": (
        f"q = 1e-5\n{', '.join(f'a{i}' for i in range(20_000))} = {'+'.join(['q'] * 20_000)}\nseries(a1, a2)",
        0.04,
    ),
    "a long ladder": (ladder(2000), 1 - 0.999**2000),
    "one subsystem doubled": (chain(80, "parallel({0}, {0})"), 0.9),
}
REFUSED = {
    "nesting": ("series(" * 100_000 + "A" + ")" * 100_000, "MAX_NESTING"),
    "signs": ("-" * 5000 + "1", "MAX_NESTING"),
    "copies of copies": (chain(300, "series(1 of {})"), "MAX_NESTING"),
    "standby of standby": (chain(300, "standby({}, 0.5)"), "MAX_STANDBY_NESTING"),
    "many truncations": (chain(60, "truncated({}, lower=1)").replace("0.9", "rayleigh(slope=1)"), "MAX_NESTED"),
    "a tower": ("9^9^9^9", "MAX_EXPONENT"),
    "an overflow": ("exp(1000)", "MAX_EXPONENT"),
    "a tiny number": ("1e-999999999", "MIN_EXPONENT"),
    "a trillion copies": ("series(1e12 of 0.9)", "MAX_COMPONENTS"),
    "copies doubled": (chain(80, "parallel(2 of {})"), "MAX_COMPONENTS"),
    "copies of a block with no component": ("series(1e12 of network(s -> t))", "MAX_BLOCKS"),
    "mixtures doubled": (chain(80, "mixture(0.5: {0}, 0.5: {0})").replace("0.9", "rayleigh(slope=1)"), "MAX_NESTED"),
    "a long text": ("#" * 2_000_001, "MAX_TEXT_BYTES"),
}


@pytest.mark.parametrize("name", ANSWERED)
def test_it_is_answered(name):
    spec, reliability = ANSWERED[name]
    recursion_limit = sys.getrecursionlimit()
    assert reldsl.model(spec).reliability() == pytest.approx(reliability, rel=1e-9)
    assert sys.getrecursionlimit() == recursion_limit


def test_a_circle_through_a_shared_declaration_names_what_is_used():
    with pytest.raises(reldsl.SpecError, match=r"circular: (B needs C needs B|C needs B needs C)"):
        reldsl.model("A, B = C\nC = B")


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused(name):
    spec, limit = REFUSED[name]
    with pytest.raises(reldsl.LimitError, match=limit) as caught:
        reldsl.model(spec).reliability()
    assert len(str(caught.value)) < 600


def test_a_huge_listing_is_refused():
    with pytest.raises(reldsl.LimitError, match="MAX_LISTED_SETS"):
        reldsl.model("parallel(40 of series(3 of u))").minimal_cuts()


def test_a_huge_file_is_refused(tmp_path):
    path = tmp_path / "huge.rel"
    with path.open("wb") as file:
        file.truncate(50_000_000)
    with pytest.raises(reldsl.LimitError, match="2 MB"):
        reldsl.load(path)
