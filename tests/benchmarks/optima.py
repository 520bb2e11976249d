"""Two searches, from the text of a spec to the answer, each beside the same search written by hand with SciPy.

    python -m tests.benchmarks.optima

The output is Markdown. A time is the best of a few runs, after imports.
"""

import itertools
import math
import time

import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import reldsl

RUNS = 15
AGE = """weibull(shape=2.5, scale=1000)
cost = (reliability(T) + 5*unreliability(T)) / integral(reliability(t), t in [0, T])
? minimize(cost, T in [1, 3000])"""
STAGES = """series(parallel(a of 0.9), parallel(b of 0.8), parallel(c of 0.7), parallel(d of 0.6))
? maximize(reliability, a in 1 to 10, b in 1 to 10, c in 1 to 10, d in 1 to 10, 3*a + 2*b + 4*c + d <= 90)"""


def age_by_hand():
    def works(t):
        return math.exp(-((t / 1000) ** 2.5))

    return minimize_scalar(lambda age: (5 - 4 * works(age)) / quad(works, 0, age)[0], bounds=(1, 3000)).x


def stages_by_hand():
    allowed = (counts for counts in itertools.product(range(1, 11), repeat=4) if np.dot(counts, (3, 2, 4, 1)) <= 90)
    return max(allowed, key=lambda counts: math.prod(1 - (0.1 * i) ** n for i, n in enumerate(counts, 1)))


def timed(work):
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return answer, 1000 * min(times)


def main():
    print("| Milliseconds to the answer | reldsl | By hand |\n|---|---:|---:|")
    for title, spec, by_hand in [
        ("Age replacement: an integral inside `minimize`", AGE, age_by_hand),
        ("The best of 10,000 allocations, under a budget", "a, b, c, d = 1\n" + STAGES, stages_by_hand),
    ]:
        found, ours = timed(lambda spec=spec: (model := reldsl.model(spec)).ask(model.questions[0]))
        expected, theirs = timed(by_hand)
        assert np.allclose(found, expected, rtol=1e-6)
        print(f"| {title} | {ours:.1f} | {theirs:.1f} |")


if __name__ == "__main__":
    main()
