from math import exp, log

from scipy.optimize import brentq


def relay_rig(n):
    failures = n.t1 + n.t2 + n.t3
    mean = (failures + 5 * n.stop) / 3
    return {"a": (mean, failures / 3), "b": (exp(-24 / mean), exp(-24 * 3 / failures)), "c": ("a", "c")}


def weibull_paper(n):
    shape = (log(-log(0.5)) - log(-log(0.9))) / (log(n.middle) - log(n.early))
    scale = n.early / (-log(0.9)) ** (1 / shape)
    return {
        "a": (scale, n.middle),
        "b": (1 - exp(-((n.warranty / scale) ** shape)), 0.1 * n.warranty / n.early),
        "c": ("IFR, IFRA", "DFR, DFRA"),
    }


def _weibull_reliability(failures, censored, t):
    """By the profile likelihood equation for the shape."""
    times = failures + censored

    def slope(shape):
        weighted = sum(x**shape * log(x) for x in times) / sum(x**shape for x in times)
        return 1 / shape + sum(map(log, failures)) / len(failures) - weighted

    shape = brentq(slope, 0.1, 20)
    return exp(-len(failures) * t**shape / sum(x**shape for x in times))


def borehole(n):
    def delivers(censored):
        pump = _weibull_reliability([n.t1, n.t2, n.t3, n.t4], censored, 36)
        return exp(-36 / 200) * (1 - (1 - pump) ** 2)

    return {
        "a": ("series(parallel(2 of pump), controller)", "series(2 of pump, controller)"),
        "b": ((1 - 1 / 6) * (1 - 1 / 4) * (1 - 1 / 3), 3 / 6),
        "c": (delivers([n.pulled, 60]), delivers([])),
    }


ANSWERS = {"14-relay-rig": relay_rig, "14-weibull-paper": weibull_paper, "14-borehole": borehole}
