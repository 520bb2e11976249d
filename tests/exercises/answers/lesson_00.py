def pumps(n):
    return {
        "a": ("V * max(A, B)", "parallel(series(A, B), V)"),
        "b": (n.v * (2 * n.p - n.p**2), n.v * n.p**2),
    }


def drone(n):
    one_down = 6 * n.r**5 * (1 - n.r)
    return {
        "a": ("series(kofn(5, 6 of rotor), battery)", "series(battery, parallel(6 of rotor))"),
        "b": (n.b * (n.r**6 + one_down), n.b * one_down),
    }


def alarm(n):
    return {
        "a": ("series(P, parallel(series(S1, B), series(S2, D)))", "series(P, parallel(S1, S2), parallel(B, D))"),
        "b": (1 - n.p + n.p * (1 - 0.9 * n.s) ** 2, (1 - 0.9 * n.s * n.p) ** 2),
    }


ANSWERS = {"00-pumps": pumps, "00-drone": drone, "00-alarm": alarm}
