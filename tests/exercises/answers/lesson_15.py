from math import exp, gamma

import numpy as np
from scipy.linalg import expm


def escalator(n):
    rates = np.array([[-1 / n.up, 1 / n.up], [1 / n.down, -1 / n.down]])
    running, unbroken = expm(rates * n.T)[0, 0], exp(-n.T / n.up)
    return {
        "a": (n.up / (n.up + n.down), 1 - n.down / n.up),
        "b": (running, unbroken),
        "c": (unbroken, running),
        "d": (n.up * 0.02 / 0.98, n.up * 0.02),
    }


def quarry(n):
    life = n.eta * gamma(1.5)
    crusher, loader = life / (life + n.mend), n.up / (n.up + n.down)
    return {
        "a": ("series(kofn(2, L1, L2, L3), C)", "series(C, parallel(L1, L2, L3))"),
        "b": (crusher, n.eta / (n.eta + n.mend)),
        "c": (crusher * (3 * loader**2 - 2 * loader**3), crusher * loader**2),
    }


def mirrored_disks(n):
    fails, mends = 1 / n.life, 1 / n.rebuild
    with_both, _ = np.linalg.solve([[2 * fails, -2 * fails], [-mends, fails + mends]], [1, 1])
    return {
        "a": (1.5 * n.life, 2 * n.life),
        "b": (with_both, 1.5 * n.life),
        "c": (1 - exp(-3650 / with_both), (fails / (fails + mends)) ** 2),
        "d": ("a", "c"),
    }


ANSWERS = {"15-escalator": escalator, "15-quarry": quarry, "15-mirrored-disks": mirrored_disks}
