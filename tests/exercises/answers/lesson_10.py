from itertools import count
from math import exp

from scipy.integrate import quad
from scipy.stats import poisson


def either(p):
    return 1 - (1 - p) ** 2


def dosing_line(n):
    unit = either(n.s * n.c * n.p)
    return {
        "a": ("max(S1*C1, S2*C2) * max(P1, P2)", "series(parallel(S1, S2), parallel(C1, C2), parallel(P1, P2))"),
        "b": (either(n.s * n.c) * either(n.p), unit),
        "c": (unit, either(n.s) * either(n.c) * either(n.p)),
        "d": ("c", "b"),
    }


def bilge_pumps(n):
    failures = poisson(n.T / n.m)
    hot = 1 - (1 - exp(-n.T / n.m)) ** 3
    spares = next(k for k in count() if failures.cdf(k) >= 0.99)
    return {
        "a": (3 * n.m, n.m * (1 + 1 / 2 + 1 / 3)),
        "b": (failures.cdf(2), hot),
        "c": (hot, failures.cdf(2)),
        "d": (spares + 1, spares),
    }


def field_hospital(n):
    rescued = quad(lambda u: exp(-u / n.main) / n.main * exp(-(n.T - u) / n.reserve), 0, n.T)[0]
    lasts, board = exp(-n.T / n.main), exp(-n.T / n.board)
    return {
        "a": ("series(B, standby(M, G))", "series(B, parallel(M, G))"),
        "b": (n.main + n.s * n.reserve, n.s * (n.main + n.reserve)),
        "c": (board * (lasts + n.s * rescued), board * (lasts + rescued)),
    }


def relay_satellite(n):
    def lasts(dormant):
        rescued = quad(lambda u: exp(-(u + dormant * u + n.T - u) / n.m) / n.m, 0, n.T)[0]
        return exp(-n.T / n.antenna) * (exp(-n.T / n.m) + rescued)

    return {
        "a": ("series(standby(X1, X2), A)", "standby(X1, X2, A)"),
        "b": (n.m / (1 + n.d) + n.m, 2 * n.m),
        "c": (lasts(n.d), lasts(0)),
    }


ANSWERS = {
    "10-dosing-line": dosing_line,
    "10-bilge-pumps": bilge_pumps,
    "10-field-hospital": field_hospital,
    "10-relay-satellite": relay_satellite,
}
