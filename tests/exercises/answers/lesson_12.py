from itertools import permutations, product
from math import exp, inf, prod

from scipy.integrate import quad


def chance(event, failing):
    """The chance of an event, which is a function of the set of failed parts."""
    total = 0
    for state in product((False, True), repeat=len(failing)):
        failed = {name for name, is_down in zip(failing, state, strict=True) if is_down}
        total += event(failed) * prod(q if name in failed else 1 - q for name, q in failing.items())
    return total


def chairlift(n):
    birnbaum = {"G": n.m + n.d - n.m * n.d, "E": n.g * (1 - n.d), "D": n.g * (1 - n.m)}
    failing = {"G": 1 - n.g, "E": 1 - n.m, "D": 1 - n.d}
    risk = 1 - n.g * birnbaum["G"]
    return {
        "a": ("series(G, parallel(E, D))", "parallel(G, series(E, D))"),
        "b": (birnbaum, birnbaum | {"E": birnbaum["D"], "D": birnbaum["E"]}),
        "c": ({name: birnbaum[name] * q / risk for name, q in failing.items()}, birnbaum),
        "d": ("Either drive: they tie", "The gearbox"),
    }


def fire_pumps(n):
    def is_dry(failed, cuts=("T", "AB", "AC", "BC")):
        return any(set(cut) <= failed for cut in cuts)

    failing = {"T": n.qT, "A": n.qA, "B": n.qB, "C": n.qC}
    cuts_of = {"T": ["T"], "A": ["AB", "AC"], "B": ["AB", "BC"], "C": ["AC", "BC"]}
    risk = chance(is_dry, failing)
    exact = {name: chance(lambda x, cuts=cuts: is_dry(x, cuts), failing) / risk for name, cuts in cuts_of.items()}
    added = {name: sum(prod(map(failing.get, cut)) for cut in cuts) / risk for name, cuts in cuts_of.items()}
    return {
        "a": ("paths({T, A, B}, {T, A, C}, {T, B, C})", "series(T, parallel(A, B, C))"),
        "b": ({name: chance(is_dry, failing | {name: 1}) / risk for name in failing}, exact),
        "c": (exact, added),
        "d": ("Pump A", "Pump C"),
    }


def wind_turbine(n):
    def failing(t):
        converter, gearbox = 1 - exp(-t / n.mean), 1 - exp(-((t / n.scale) ** 3))
        return converter, gearbox, converter + gearbox - converter * gearbox

    c, g, risk = failing(n.early)
    late_c, late_g, late_risk = failing(n.late)
    return {
        "a": ({"C": c * (1 - g) / risk, "G": g * (1 - c) / risk}, {"C": 1 - g, "G": 1 - c}),
        "b": ({"C": late_risk / late_g, "G": late_risk / late_c}, {"C": late_risk / late_c, "G": late_risk / late_g}),
        "c": ("c", "b"),
    }


def seabed_link(n):
    def is_silent(failed):
        return any(set(cut) <= set(failed) for cut in ("AB", "CD", "CE"))

    def reliability(t):
        return chance(lambda failed: not is_silent(failed), dict.fromkeys("ABCDE", 1 - exp(-t / n.mean)))

    fatal = [next(k for k in range(1, 6) if is_silent(order[:k])) for order in permutations("ABCDE")]
    mttf, beyond = (quad(reliability, start, inf)[0] for start in (0, 24))
    return {
        "a": ("cuts({A, B}, {C, D}, {C, E})", "series(parallel(A, B), parallel(C, D, E))"),
        "b": ([fatal.count(k) / len(fatal) for k in range(1, 6)], [1, 0.7, 0.2, 0, 0]),
        "c": (mttf, n.mean / 5),
        "d": (beyond / reliability(24), mttf - 24),
    }


ANSWERS = {
    "12-chairlift": chairlift,
    "12-fire-pumps": fire_pumps,
    "12-wind-turbine": wind_turbine,
    "12-seabed-link": seabed_link,
}
