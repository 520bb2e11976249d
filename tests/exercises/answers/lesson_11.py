from math import exp, hypot, inf, log

from scipy.integrate import quad
from scipy.stats import norm


def averaged(chance, mean):
    """The mean of chance(x) over an exponential x."""
    return quad(lambda u: chance(mean * u) * exp(-u), 0, inf)[0]


def tie_rod(n):
    spread, added = hypot(n.load_sd, n.sigma), n.load_sd + n.sigma
    return {
        "a": (norm.cdf((n.load - n.mu) / spread), norm.cdf((n.load - n.mu) / added)),
        "b": (n.load + norm.ppf(0.999) * spread, n.load + norm.ppf(0.999) * n.sigma),
        "c": ("b", "c"),
    }


def sea_wall(n):
    floods = exp(-n.wall / n.surge)
    return {
        "a": ((1 - floods) ** n.n, 1 - floods),
        "b": (exp(-10 * n.storms * floods), exp(-10 * floods)),
        "c": (n.surge * log(200 * n.storms), n.surge * log(200)),
    }


def tow_line(n):
    once = n.strength / (n.strength + n.pull)
    always = averaged(lambda y: (1 - exp(-y / n.pull)) ** n.n, n.strength)
    rest = n.w * (1 - (1 - n.e) ** 2)
    return {
        "a": ("W * L * max(E1, E2)", "series(W, L, E1, E2)"),
        "b": (once, 1 - exp(-n.strength / n.pull)),
        "c": (rest * always, rest * once**n.n),
    }


def rockfall_nets(n):
    def tears(energy):
        return 1 - exp(-energy / n.net)

    upper, both = averaged(tears, n.rock), averaged(lambda x: tears(x) * tears(n.K * x), n.rock)
    return {
        "a": (upper, 1 - upper),
        "b": (both, upper * averaged(tears, n.K * n.rock)),
        "c": ((1 - upper) * (1 - both) + (upper - both) * (1 - upper), (1 - both) ** 2),
    }


ANSWERS = {
    "11-tie-rod": tie_rod,
    "11-sea-wall": sea_wall,
    "11-tow-line": tow_line,
    "11-rockfall-nets": rockfall_nets,
}
