from math import exp

from scipy.stats import norm, poisson


def brake_pads(n):
    pad = norm(n.mean_life, n.spread)
    return {
        "a": (f"Phi(({n.change} - {n.mean_life})/{n.spread})", pad.sf(n.change)),
        "b": (pad.ppf(0.01), pad.ppf(0.99)),
        "c": (n.mean_life * exp(0.4**2 / 2), n.mean_life),
        "d": ("b", "a"),
    }


def anchor_chain(n):
    link = (10 / n.eta) ** n.b
    return {
        "a": (f"series(shackle, {n.n} of link)", "series(shackle, link)"),
        "b": (exp(-n.n * link - 10 / n.shackle_mean), exp(-link - 10 / n.shackle_mean)),
        "c": (n.eta * n.n ** (-1 / n.b), n.eta / n.n),
    }


def lamp_spares(n):
    mean = n.T / n.mean_life
    spares = int(poisson.ppf(0.99, mean))
    return {
        "a": (exp(-mean) * mean**2 / 2, exp(-mean) * mean**2),
        "b": (exp(-mean) * (1 + mean + mean**2 / 2), poisson.cdf(3, mean)),
        "c": (spares + 1, spares),
    }


def two_suppliers(n):
    lines = [(n.w, n.weak_mean), (1 - n.w, n.sound_mean)]

    def lasts(t):
        return sum(share * exp(-t / mean) for share, mean in lines)

    density = sum(share * exp(-n.burn / mean) / mean for share, mean in lines)
    return {
        "a": (1 - lasts(250), 1 - exp(-250 / sum(share * mean for share, mean in lines))),
        "b": (density / lasts(n.burn), sum(share / mean for share, mean in lines)),
        "c": (1 - lasts(n.burn + 250) / lasts(n.burn), 1 - lasts(250)),
    }


ANSWERS = {
    "04-brake-pads": brake_pads,
    "04-anchor-chain": anchor_chain,
    "04-lamp-spares": lamp_spares,
    "04-two-suppliers": two_suppliers,
}
