"""Random systems as text, each with a plain Python function that says whether it works."""

from hypothesis import strategies as st

NAMES = ["A", "B", "C", "D", "E", "F"]
NODES = ["s", "a", "b", "t"]


def _group(drawn):
    parts, k = drawn
    k = min(k, len(parts))
    listed = ", ".join(text for text, _ in parts)
    word = "parallel(" if k == 1 else "series(" if k == len(parts) else f"kofn({k}, "
    return f"{word}{listed})", lambda up: sum(works(up) for _, works in parts) >= k


def _network(drawn):
    arcs, node, at = drawn
    arcs = [("s", *arcs[0][1:]), *arcs[1:], (arcs[-1][1], "t", *arcs[-1][2:])]
    at = at if any(at in arc[:2] for arc in arcs) else "s"

    def works(up):
        down = set() if node[1](up) else {at}
        reached = {"s"} - down
        for _ in NODES:
            for tail, head, two_way, (_, part) in arcs:
                for start, end in [(tail, head), (head, tail)][: 1 + two_way]:
                    if start in reached and end not in down and part(up):
                        reached.add(end)
        return "t" in reached

    written = [f"{tail} {'<->' if two_way else '->'} {head}: {text}" for tail, head, two_way, (text, _) in arcs]
    return f"network({', '.join(written)}, {at}: {node[0]})", works


def _blocks(parts):
    nodes = st.sampled_from(NODES)
    arcs = st.lists(st.tuples(nodes, nodes, st.booleans(), parts), min_size=1, max_size=6)
    groups = st.tuples(st.lists(parts, min_size=2, max_size=4), st.integers(1, 4)).map(_group)
    return groups | st.tuples(arcs, parts, nodes).map(_network)


components = st.sampled_from(NAMES).map(lambda name: (name, lambda up: name in up))
systems = _blocks(st.recursive(components, _blocks, max_leaves=4))

# Lifetimes in a unit of time called u.
_shapes, _sizes = st.sampled_from([0.5, 1, 1.7, 4]), st.sampled_from([0.3, 1, 2.5])
_FAMILIES = [
    "exponential(mean={1}*u)",
    "weibull(shape={0}, scale={1}*u)",
    "weibull(shape={0}, rate={1}/u, location=0.2*u)",
    "gamma(shape={0}, scale={1}*u)",
    "lognormal(mu=ln({1}*u), sigma={0}/4)",
    "normal(mean={1}*u, sd={0}*u/4)",
    "truncated(normal(mean={1}*u, sd={0}*u), lower=0)",
    "rayleigh(slope={1}/u^2)",
    "pareto(shape=3 + {0}, minimum={1}*u)",
    "extreme_max(type=1, location={1}*u, scale={0}*u/4)",
    "hazard({1}/u + (t/u)^{0}/u)",
    "hazard({1}/u*exp(t/u/{0}))",
    "stressed(gamma(shape={0}, scale=u), factor={1})",
    "mixture(0.3: exponential(mean={1}*u), 0.7: weibull(shape={0}, scale=u))",
    "standby(weibull(shape={0}, scale=u), exponential(mean={1}*u), dormant=0.3, switch=0.9)",
    "stress_strength(stress=each_cycle(exponential(rate=1)), strength={1}, cycles=poisson(rate={0}/u))",
]
lives = st.builds(str.format, st.sampled_from(_FAMILIES), _shapes, _sizes)


@st.composite
def timed_specs(draw):
    declarations = [f"{name} ~ {draw(lives)}" for name in NAMES]
    return "\n".join(["u = 1", *declarations, draw(systems)[0]])
