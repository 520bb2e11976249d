from math import exp


def life_table(n):
    failed = n.before - n.after
    return {
        "a": (n.after / n.fitted, n.after / n.before),
        "b": (failed / n.before, failed / n.fitted),
        "c": (failed / n.before / n.gap, failed / n.fitted / n.gap),
    }


def compressor_log(n):
    until_failure = n.early + 900 + n.late
    repairs = n.restart - n.spell + 60
    return {
        "a": (3 / (until_failure + (n.units - 3) * n.stop), 3 / until_failure),
        "b": ((1800 - repairs) / 3, 1800 / 3),
        "c": ("b", "c"),
    }


def one_gives_all(n):
    return {
        "a": (f"{n.k}/({n.c} + t)", f"{n.k}*{n.c}^{n.k}/({n.c} + t)^{n.k + 1}"),
        "b": (n.k * n.c**n.k / (n.c + n.T) ** (n.k + 1), n.k / (n.c + n.T)),
        "c": (n.c / (n.k - 1), n.c / n.k),
        "d": ("b", "a"),
    }


def buoy(n):
    radio, battery = exp(-n.lam * n.T), 1 - n.T / n.L
    return {
        "a": ("radio * max(A, B)", "series(radio, A, B)"),
        "b": (radio * (2 * battery - battery**2), radio * battery**2),
        "c": (2 * n.L / 3, n.L),
    }


ANSWERS = {
    "01-life-table": life_table,
    "01-compressor-log": compressor_log,
    "01-one-gives-all": one_gives_all,
    "01-buoy": buoy,
}
