from math import sqrt


def hoist_ropes(n):
    lower, upper = (1 - (1 - n.p) ** 2) ** 6, 1 - (1 - n.p**3) ** 4
    return {
        "a": ("{A, B}, {A, C}, {A, D}, {B, C}, {B, D}, {C, D}", "{A, B, C}, {A, B, D}, {A, C, D}, {B, C, D}"),
        "b": ([lower, upper], [upper, lower]),
        "c": (4 * n.p**3 - 3 * n.p**4, lower),
    }


def runway_lights(n):
    lower = (1 - (1 - n.p) ** 2) ** 4
    return {
        "a": ("max(L1, L2) * max(L2, L3) * max(L3, L4) * max(L4, L5)", "kofn(4, L1, L2, L3, L4, L5)"),
        "b": ("{L2, L4}, {L1, L3, L4}, {L1, L3, L5}, {L2, L3, L5}", "{L2, L4}, {L1, L3, L5}"),
        "c": ([lower, 1 - (1 - n.p**2) * (1 - n.p**3) ** 3], [lower, 1 - (1 - n.p**2) * (1 - n.p**3)]),
        "d": ("a", "c"),
    }


def long_pipeline(n):
    pair = 1 - n.q**2
    return {
        "a": (pair ** (n.n - 1), pair**n.n),
        "b": (pair ** (n.n // 2), pair ** (n.n - 1)),
        "c": ("c", "b"),
        "d": (sqrt(1 - 0.99 ** (1 / (n.n - 1))), 1 - 0.99 ** (1 / (n.n - 1))),
    }


ANSWERS = {"08-hoist-ropes": hoist_ropes, "08-runway-lights": runway_lights, "08-long-pipeline": long_pipeline}
