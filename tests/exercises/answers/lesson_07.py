from itertools import product
from math import prod


def enumerated(works, *chances):
    return sum(
        prod(p if up else 1 - p for p, up in zip(chances, state, strict=True))
        for state in product((0, 1), repeat=len(chances))
        if works(*state)
    )


def radio_link(n):
    def crosses(t1, t2, r1, r2, r3):
        return (t1 and r1) or (t2 and (r1 or r2 or r3))

    return {
        "a": ("{T1, R1}, {T2, R1}, {T2, R2}, {T2, R3}", "{T1, R1}, {T2, R2}"),
        "b": ("{T1, T2}, {R1, R2, R3}, {T2, R1}", "{T1, T2}, {R1, R2, R3}"),
        "c": ("4*p^2 - 4*p^3 + p^4", "1 - (1 - p^2)^4"),
        "d": (enumerated(crosses, *[n.p] * 5), 1 - (1 - n.p**2) ** 4),
    }


def swing_generator(n):
    def steers(port, starboard, centre, port_motor, starboard_motor):
        return (port_motor and (port or centre)) or (starboard_motor and (starboard or centre))

    return {
        "a": ("paths({GP, MP}, {GC, MP}, {GC, MS}, {GS, MS})", "series(parallel(GP, GC, GS), parallel(MP, MS))"),
        "b": (enumerated(steers, n.g, n.g, 0, n.m, n.m), (2 * n.g - n.g**2) * (2 * n.m - n.m**2)),
        "c": (enumerated(steers, n.g, n.g, n.g, n.m, n.m), 1 - (1 - n.m * (2 * n.g - n.g**2)) ** 2),
    }


def baggage_belts(n):
    def delivers(a, b, c, d, e, f, g):
        middle = b or (a and d)
        south = c or (middle and e)
        return (a and f) or (south and g)

    arcs = "s -> 1: A, s -> 2: B, s -> 3: C, 1 {0} 2: D, 2 {0} 3: E, 1 -> t: F, 3 -> t: G"
    cuts = "{F, G}, {A, G}, {A, B, C}, {A, C, E}, {C, E, F}"
    return {
        "a": (f"network({arcs.format('->')})", f"network({arcs.format('<->')})"),
        "b": ("{A, F}, {C, G}, {B, E, G}, {A, D, E, G}", "{A, F}, {C, G}, {B, E, G}, {B, D, F}"),
        "c": (cuts + ", {B, C, D, F}", cuts),
        "d": (enumerated(delivers, *[n.indoor] * 5, n.outdoor, n.outdoor), 1 - (1 - n.indoor * n.outdoor) ** 2),
    }


ANSWERS = {"07-radio-link": radio_link, "07-swing-generator": swing_generator, "07-baggage-belts": baggage_belts}
