from math import ceil, exp, log


def bottling_line(n):
    return {
        "a": (n.p**n.n, n.p),
        "b": (n.goal ** (1 / n.n), n.goal),
        "c": ("b", "a"),
    }


def leak_detectors(n):
    needed = ceil(log(1 / n.odds) / log(n.q))
    return {
        "a": (n.q**n.n, 1 - (1 - n.q) ** n.n),
        "b": (needed, needed - 1),
        "c": ("b", "a"),
    }


def cold_store(n):
    chillers = 1 - (1 - n.c * n.f) * (1 - n.c * (2 * n.f - n.f**2))
    return {
        "a": ("T * max(C1*F1, C2*max(F2, F3))", "series(T, parallel(C1, C2), parallel(F1, F2, F3))"),
        "b": (n.t * chillers, chillers),
        "c": ((2 * n.t - n.t**2) * chillers, n.t**2 * chillers),
    }


def weather_buoy(n):
    rate, radio = 1 / n.sensor + 1 / n.logger, 1 / n.radio
    one, both = exp(-(rate + radio) * n.tour), exp(-(rate + 2 * radio) * n.tour)
    return {
        "a": ("S * L * max(R1, R2)", "parallel(series(S, R1), series(L, R2))"),
        "b": (2 * one - both, both),
        "c": (2 / (rate + radio) - 1 / (rate + 2 * radio), 1 / (rate + radio / 1.5)),
    }


ANSWERS = {
    "05-bottling-line": bottling_line,
    "05-leak-detectors": leak_detectors,
    "05-cold-store": cold_store,
    "05-weather-buoy": weather_buoy,
}
