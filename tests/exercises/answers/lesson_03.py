from math import exp, inf, log, pi, sqrt

from scipy.integrate import quad


def bearing_life(n):
    def lasts(t):
        return exp(-((t / n.eta) ** n.b))

    return {
        "a": (lasts(n.T), exp(-n.T / n.eta)),
        "b": (n.eta * (-log(0.9)) ** (1 / n.b), n.eta * (-log(0.1)) ** (1 / n.b)),
        "c": (lasts(2 * n.T) / lasts(n.T), lasts(n.T)),
    }


def cutting_tool(n):
    shape = n.k + 1
    scale = (shape / n.a) ** (1 / shape)
    return {
        "a": (f"exp(-{n.a}*t^{shape}/{shape})", f"exp(-{n.a}*t^{shape})"),
        "b": (scale, shape / n.a),
        "c": (quad(lambda t: exp(-n.a * t**shape / shape), 0, inf)[0], scale),
    }


def burn_in(n):
    def lasts(t):
        return exp(-sqrt(t / n.defect_scale) - t / n.surge_mean - (t / n.wear_scale) ** 4)

    return {
        "a": ("defect * surge * wear", "parallel(defect, surge, wear)"),
        "b": (1 - lasts(12), lasts(12)),
        "c": (1 - lasts(n.burn + 12) / lasts(n.burn), 1 - lasts(n.burn + 12)),
        "d": ("a", "d"),
    }


def hot_cabinet(n):
    factor = n.speed**3 * n.heat**2
    rated_mean = n.eta * sqrt(pi) / 2
    turns = exp(-factor * (n.T / n.eta) ** 2)
    return {
        "a": ("kofn(2, 3, fan)", "parallel(3 of fan)"),
        "b": (rated_mean / sqrt(factor), rated_mean / factor),
        "c": (3 * turns**2 - 2 * turns**3, 3 * turns**2 * (1 - turns)),
    }


ANSWERS = {
    "03-bearing-life": bearing_life,
    "03-cutting-tool": cutting_tool,
    "03-burn-in": burn_in,
    "03-hot-cabinet": hot_cabinet,
}
