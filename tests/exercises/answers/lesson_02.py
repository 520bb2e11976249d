from math import exp, log


def router(n):
    return {
        "a": (exp(-n.T / n.m), 1 - n.T / n.m),
        "b": (1 - exp(-n.T / n.m), 1 - exp(-(n.T + n.worked) / n.m)),
        "c": (-n.m * log(0.9), 0.1 * n.m),
    }


def relay_test(n):
    mean = (n.first + 140 + 310 + n.fourth + n.last) / 5
    return {
        "a": (mean, 310),
        "b": (1 - exp(-n.T / mean), exp(-n.T / mean)),
        "c": (-n.T / log(n.target), n.T / n.target),
    }


def circuit_board(n):
    rate = (n.processor_rate + n.regulator_rate + 0.5 * n.n) / 1e6
    return {
        "a": (f"series({n.n} of capacitor, regulator, processor)", "series(processor, regulator, capacitor)"),
        "b": (1 / rate, 1e6 / max(n.processor_rate, n.regulator_rate)),
        "c": (exp(-8760 * rate), 1 - exp(-8760 * rate)),
    }


def beacon(n):
    def shines(t, safe=n.safe):
        return exp(-n.lam * (t - safe)) * (2 * exp(-t / n.m) - exp(-2 * t / n.m))

    return {
        "a": ("parallel(series(battery, A), series(battery, B))", "parallel(battery, series(A, B))"),
        "b": (shines(n.T), shines(n.T, safe=0)),
        "c": (shines(2 * n.T) / shines(n.T), shines(n.T)),
    }


ANSWERS = {"02-router": router, "02-relay-test": relay_test, "02-circuit-board": circuit_board, "02-beacon": beacon}
