from math import exp, log

from scipy.optimize import brentq


def data_sheet(n):
    omega = brentq(lambda omega: 1 - omega * n.mu - exp(-omega * n.late), 1e-6, 1)
    b = brentq(lambda b: b * (n.mu - n.early) - exp(-b * n.early), 0, 1)
    return {
        "a": ([exp(-n.early / n.mu), 1], [0, exp(-n.early / n.mu)]),
        "b": ([0, exp(-omega * n.late)], [0, exp(-n.late / n.mu)]),
        "c": ([exp(-b * n.early), 1], [exp(-n.early / n.mu), 1]),
    }


def two_feeds(n):
    grid, solar = 1 / n.grid_mean, 1 / n.solar_mean
    terms = [(1, grid), (1, solar), (-1, grid + solar)]
    lasts = sum(sign * exp(-rate * n.T) for sign, rate in terms)
    density = sum(sign * rate * exp(-rate * n.T) for sign, rate in terms)
    assert density / lasts > grid, "the solution says that the hazard has overshot its limit"
    return {
        "a": ("max(grid, solar)", "series(grid, solar)"),
        "b": (density / lasts, density),
        "c": ("b", "d"),
        "d": ("IFRA", "IFR, IFRA"),
    }


def cooling_loop(n):
    pump = exp(-((n.T / n.eta) ** n.b))
    return {
        "a": ("series(kofn(2, 3, pump), pipe)", "series(parallel(3 of pump), pipe)"),
        "b": (n.T / n.pipe_mean - log(3 * pump**2 - 2 * pump**3), n.T / n.pipe_mean - 3 * log(pump)),
        "c": ("IFR, IFRA", "IFRA"),
        "d": ("b", "c"),
    }


ANSWERS = {"09-data-sheet": data_sheet, "09-two-feeds": two_feeds, "09-cooling-loop": cooling_loop}
