from itertools import count, product
from math import prod

from scipy.stats import binom


def tunnel_fans(n):
    needed = next(fans for fans in count(n.k) if binom.sf(n.k - 1, fans, n.p) >= 0.995)
    return {
        "a": (binom.sf(n.k - 1, n.n, n.p), binom.pmf(n.k, n.n, n.p)),
        "b": (needed, needed - 1),
        "c": ("c", "b"),
    }


def mine_pumps(n):
    def keeps_up_with(inflow):
        pumps = [[(lift, p), (0, 1 - p)] for lift, p in [(70, n.a), (50, n.p), (40, n.p), (30, n.p)]]
        return sum(prod(p for _, p in state) for state in product(*pumps) if sum(lift for lift, _ in state) >= inflow)

    return {
        "a": ("max(A*B, A*C, B*C*D)", "kofn(2, A, B, C, D)"),
        "b": (keeps_up_with(110), keeps_up_with(100)),
        "c": (keeps_up_with(130), keeps_up_with(120)),
    }


def hot_cabinet(n):
    one = n.cool + n.h * (n.hot - n.cool)
    both = one**2 + n.h * (1 - n.h) * (n.cool - n.hot) ** 2
    return {
        "a": (one, (n.cool + n.hot) / 2),
        "b": (both / one, one),
        "c": (1 - 2 * one + both, (1 - one) ** 2),
        "d": ("c", "a"),
    }


ANSWERS = {"06-tunnel-fans": tunnel_fans, "06-mine-pumps": mine_pumps, "06-hot-cabinet": hot_cabinet}
