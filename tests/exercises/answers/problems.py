"""The sixteen problems. The networks are solved by searching every state, and the rest by formulas worked by hand."""

from itertools import combinations
from math import exp, log, prod

from scipy.optimize import brentq


def one_and_a_pair(_):
    return {
        "a": ("X1 * max(X2, X3)", "max(X1, X2 * X3)"),
        "b": ("1 - (1 - X1*X2)*(1 - X1*X3)", "X1 * (X2 + X3)"),
    }


def two_and_a_pair(_):
    return {"a": ("X1 * X2 * max(X3, X4)", "max(X1, X2) * X3 * X4"), "b": ("3", "4")}


def reliability_of_one_and_a_pair(n):
    return {
        "a": ("X1*X2 + X1*X3 - X1*X2*X3", "X1 * max(X2, X3)"),
        "b": (n.p1 * (n.p2 + n.p3 - n.p2 * n.p3), n.p1 * max(n.p2, n.p3)),
    }


def reliability_of_two_and_a_pair(n):
    return {
        "a": ("X1*X2*(X3 + X4 - X3*X4)", "X1*X2*(X3 + X4)"),
        "b": (n.p1 * n.p2 * (n.p3 + n.p4 - n.p3 * n.p4), n.p1 * n.p2 * n.p3 * n.p4),
    }


def two_of_three(n):
    exactly_two = n.p1 * n.p2 * (1 - n.p3) + n.p1 * (1 - n.p2) * n.p3 + (1 - n.p1) * n.p2 * n.p3
    return {
        "a": ("b", "d"),
        "b": (
            "network(s -> a: X1, a -> t: X2, a -> t: X3, s -> b: X2, b -> t: X3)",
            "network(s -> a: X1, a -> t: X2, a -> t: X3)",
        ),
        "c": ("max(X1*X2, X1*X3, X2*X3)", "max(X1, X2, X3)"),
        "d": ("X1*(X2 + X3 - X2*X3) + (1 - X1)*X2*X3", "1 - (1 - X1*X2)*(1 - X1*X3)*(1 - X2*X3)"),
        "d2": (exactly_two + n.p1 * n.p2 * n.p3, exactly_two),
    }


def three_teams(n):
    with_x2 = 1 - (1 - n.R5) * (1 - n.R4 * (n.R1 + n.R3 - n.R1 * n.R3))
    as_if_independent = 1 - (1 - n.R1 * n.R4) * (1 - n.R2 * n.R5) * (1 - n.R2 * n.R3 * n.R4)
    return {
        "a": (
            "network(s -> u: X1, s -> v: X2, v -> u: X3, u -> t: X4, v -> t: X5)",
            "network(s -> u: X1, s -> v: X2, v <-> u: X3, u -> t: X4, v -> t: X5)",
        ),
        "b": ("1 - (1 - X1*X4)*(1 - X2*X5)*(1 - X2*X3*X4)", "max(X1, X4) * max(X2, X5) * max(X2, X3, X4)"),
        "c": ("X2*(1 - (1 - X5)*(1 - X4*(X1 + X3 - X1*X3))) + (1 - X2)*X1*X4", "X1*X4 + X2*X5 + X2*X3*X4"),
        "c2": (n.R2 * with_x2 + (1 - n.R2) * n.R1 * n.R4, as_if_independent),
    }


def two_kinds_of_redundancy(n):
    machine = n.p1 * n.p2 * n.p3
    by_component, by_unit = prod(p * (2 - p) for p in (n.p1, n.p2, n.p3)), machine * (2 - machine)
    formulas = "p1*p2*p3*(2 - p1)*(2 - p2)*(2 - p3)", "p1*p2*p3*(2 - p1*p2*p3)"
    return {
        "a": (by_component, by_unit),
        "a2": formulas,
        "b": (by_unit, by_component),
        "b2": formulas[::-1],
        "c": ("a", "d"),
    }


def network(arcs, formula):
    """The answers for a network. X1, X2, ... are its arcs, each as `sa` (one-way) or `a-b` (two-way)."""
    steps = [(i, arc[0], arc[-1]) for i, arc in enumerate(arcs, 1)]
    steps += [(i, arc[-1], arc[0]) for i, arc in enumerate(arcs, 1) if "-" in arc]
    everything = set(range(1, len(arcs) + 1))
    subsets = [set(chosen) for size in range(len(arcs) + 1) for chosen in combinations(everything, size)]

    def works(working):
        reached = {"s"}
        for _ in arcs:
            reached |= {end for i, start, end in steps if i in working and start in reached}
        return "t" in reached

    def minimal(holds):
        return [each for each in subsets if holds(each) and not any(holds(each - {i}) for i in each)]

    def written(family):
        return ", ".join("{" + ", ".join(f"X{i}" for i in each) + "}" for each in family)

    def answers(n):
        paths, cuts = minimal(works), minimal(lambda failed: not works(everything - failed))
        exact = sum(n.p ** len(up) * (1 - n.p) ** len(everything - up) for up in subsets if works(up))
        lower = prod(1 - (1 - n.p) ** len(cut) for cut in cuts)
        upper = 1 - prod(1 - n.p ** len(path) for path in paths)
        terms = [[f"X{i}" if "X" in formula else "p" for i in path] for path in paths]
        return {
            "a": (written(paths), written(paths[:-1])),
            "a2": (written(cuts), written(paths)),
            "b": (round(exact, 4), lower),
            "b2": (formula, " + ".join(map("*".join, terms))),
            "c": ([round(lower, 6), round(upper, 6)], [upper, lower]),
        }

    return answers


def bounds_from_the_mean(n):
    omega = brentq(lambda w: 1 - w * n.mu - exp(-w * n.late), 1e-6, 1 / n.mu)
    return {
        "a": ([round(exp(-n.early / n.mu), 4), 1], [exp(-n.early * n.mu), 1]),
        "b": ([0, round(exp(-omega * n.late), 4)], [0, exp(-n.late / n.mu)]),
    }


def weibull(_):
    return {
        "a": ("beta * t^(beta - 1) / eta", "(beta/eta) * (t/eta)^(beta - 1)"),
        "b": ("IFR, IFRA", "IFR"),
        "c": ("DFR, DFRA", "IFR, IFRA"),
    }


def exponentials_in_series(n):
    return {
        "a": ("exp(-t/theta1) * exp(-t/theta2)", "exp(-t/(theta1 + theta2))"),
        "b": ("(theta1 + theta2)/(theta1*theta2)", "theta1 + theta2"),
        "b2": (1 / n.theta1 + 1 / n.theta2, 1 / (n.theta1 + n.theta2)),
        "c": ("IFR, IFRA, DFR, DFRA", "IFR, IFRA"),
    }


PAIR = "(exp(-t/mu1) + exp(-t/mu2) - exp(-t/mu1 - t/mu2))"
PAIR_DENSITY = "(exp(-t/mu1)*(1 - exp(-t/mu2))/mu1 + exp(-t/mu2)*(1 - exp(-t/mu1))/mu2)"


def pair_at(n, t):
    """The reliability and the density of the parallel pair."""
    x, y = exp(-t / n.mu1), exp(-t / n.mu2)
    return x + y - x * y, x * (1 - y) / n.mu1 + y * (1 - x) / n.mu2


def pair_is_not_ifr(n):
    reliabilities, densities = zip(pair_at(n, n.early), pair_at(n, n.late), strict=True)
    hazards = [round(f / r, 4) for f, r in zip(densities, reliabilities, strict=True)]
    assert hazards[0] > 1.02 * hazards[1], "the two times must refute IFR by more than the tolerance"
    return {
        "a": (PAIR, "exp(-t/mu1) + exp(-t/mu2)"),
        "b": (f"{PAIR_DENSITY} / {PAIR}", PAIR_DENSITY),
        "c": (hazards, list(densities)),
    }


def pair_is_ifra(n):
    early, late = (-log(pair_at(n, t)[0]) for t in (n.early, n.late))
    assert early / n.early < late / n.late
    return {
        "a": (f"-ln{PAIR}", "t/mu1 + t/mu2"),
        "b": ([round(early, 4), round(late, 4)], [n.early / n.mu1, n.late / n.mu1]),
        "c": ("IFRA", "IFR, IFRA"),
        "d": ("c", "b"),
    }


ANSWERS = {
    "25.1-1": one_and_a_pair,
    "25.1-2": two_and_a_pair,
    "25.2-1": reliability_of_one_and_a_pair,
    "25.2-2": reliability_of_two_and_a_pair,
    "25.3-1": two_of_three,
    "25.3-2": three_teams,
    "25.3-3": two_kinds_of_redundancy,
    "25.4-1": network(["sa", "at", "sb", "bt"], "X1*X2 + X3*X4 - X1*X2*X3*X4"),
    "25.4-2": network(
        ["sa", "sb", "a-b", "at", "bt"],
        "X3*(X1 + X2 - X1*X2)*(X4 + X5 - X4*X5) + (1 - X3)*(X1*X4 + X2*X5 - X1*X2*X4*X5)",
    ),
    "25.4-3": network(
        ["sa", "sb", "at", "ac", "bc", "ct"],
        "X1*(X3 + (1 - X3)*X6*(X4 + (1 - X4)*X2*X5)) + (1 - X1)*X2*X5*X6",
    ),
    "25.4-4": network(
        ["sa", "sb", "a-b", "ac", "bd", "c-d", "ct", "dt"],
        "p^2*(2*p - p^2)^3 + 2*p*(1 - p)*(2*p - p^2)*(2*p^2 - p^4) + (1 - p)^2*(2*p^3 - p^6)",
    ),
    "25.5-1": bounds_from_the_mean,
    "25.5-2": weibull,
    "25.5-3": exponentials_in_series,
    "25.5-4": pair_is_not_ifr,
    "25.5-5": pair_is_ifra,
}
