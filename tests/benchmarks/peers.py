"""The time from the description of a system to its answer, and the time to start, beside other packages.

    python -m tests.benchmarks.peers [OPEN-PSA FILE]...

Peers that are not installed are left out. The output is Markdown. It needs a system on which processes can fork.
"""

import math
import multiprocessing
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.benchmarks import systems
from tests.benchmarks.contestants import CONTESTANTS, Reldsl, RePyability

MOST_RUNS, ENOUGH_SECONDS = 30, 0.7
MOST_SECONDS, MOST_BYTES = 5, 4 << 30  # for one package on one task
SHORTEST_ON_PROCESSOR = 0.03  # seconds; some machines count processor time in steps of several milliseconds
STARTS = 3

HEADLINE = """
import reldsl
reldsl.model('''
A, D, E = 0.92
tire = 0.95 in [0.5, 1]
series(A, parallel(D, E), kofn(4, 8, tire))
''').reliability()
"""
PLANTS = [(4, 3, 4), (12, 3, 6), (24, 4, 10)]  # safety functions, trains in each, shared supplies


class Result(NamedTuple):
    seconds: float
    answer: float


def tasks(trees):
    """Each is a title, a method of the contestants, and a function from the number of a run to its arguments."""
    yield "Bridge of Weibulls, R at 1,000 times", "curve", lambda run: (systems.BRIDGE, systems.lives(5, run))
    yield "Bridge of Weibulls, mean life", "mean_life", lambda run: (systems.BRIDGE, systems.lives(5, run))
    yield "300 Weibulls in 100 stages, R at 1,000 times", "stages", lambda run: (systems.lives(300, run),)
    yield "300 parts in 100 stages, Birnbaum importance", "importance", lambda run: (systems.chances(300, run),)
    yield "500 out of 1,000 unlike parts", "vote", lambda run: (500, systems.chances(1000, run, 0.45))
    yield "Standby of 3 Weibulls, R at 1,000 times", "standby", lambda run: (systems.lives(3, run),)
    for side in (8, 10):
        links = systems.lattice(side, side)
        yield f"{side} by {side} grid", "network", lambda run, links=links: (links, systems.chances(len(links), run))
    for path in trees:
        yield f"{path.stem}, top event", "top_event", lambda _, path=path: (path,)
        yield f"{path.stem}, number of minimal cuts", "cuts", lambda _, path=path: (path,)


def clocks():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return np.array([time.perf_counter(), time.process_time() + children.ru_utime + children.ru_stime])


def timed(function, *arguments):
    """The lesser of elapsed and processor time, so that neither other programs nor extra threads count against it."""
    start = clocks()
    answer = function(*arguments)
    elapsed, processor = clocks() - start
    return Result(min(elapsed, processor) if processor > SHORTEST_ON_PROCESSOR else elapsed, float(np.ravel(answer)[0]))


def send_runs(method, arguments, pipe):
    for kind, most in {resource.RLIMIT_CPU: MOST_SECONDS, resource.RLIMIT_AS: MOST_BYTES}.items():
        resource.setrlimit(kind, (most, most))
    sys.setrecursionlimit(20_000)
    spent = 0
    with suppress(Exception):
        for run in range(MOST_RUNS):
            result = timed(method, *arguments(run))
            pipe.send(result)
            if (spent := spent + result.seconds) > ENOUGH_SECONDS:
                break


def measure(method, arguments):
    """The best time and the first answer, from a process of its own."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=send_runs, args=(method, arguments, sender))
    child.start()
    sender.close()
    runs = []
    with suppress(EOFError):
        while True:
            runs.append(receiver.recv())
    child.join()
    return Result(min(runs).seconds, runs[0].answer) if runs else "no answer"


def warm_up(contestants, tree):
    """Have each package load whatever it loads late, so that no timed run pays for an import."""
    lives, chances = systems.lives(6, 0), systems.chances(6, 0)
    small = {
        "mean_life": (systems.BRIDGE, lives[:5]),
        "stages": (lives,),
        "importance": (chances,),
        "standby": (lives[:2],),
        "cuts": (tree,),
    }
    for contestant in contestants:
        for name in small.keys() & dir(contestant):
            getattr(contestant, name)(*small[name])


def cell(result, ours):
    if not isinstance(result, Result):
        return result or ""
    differs = isinstance(ours, Result) and not math.isclose(result.answer, ours.answer, rel_tol=1e-4)
    milliseconds = 1000 * result.seconds
    return f"{milliseconds:,.{int(milliseconds < 100)}f}" + (f" (gives {result.answer:.6g})" if differs else "")


def print_answers_table(contestants, trees):
    print("| Milliseconds to the answer |", " | ".join([contestant.name for contestant in contestants]), "|")
    print("|---|" + "---:|" * len(contestants))
    ratios = []
    for title, method, arguments in tasks(trees):
        results = {type(c): hasattr(c, method) and measure(getattr(c, method), arguments) for c in contestants}
        ours, theirs = results[Reldsl], results.get(RePyability)
        print(f"| {title} |", " | ".join([cell(result, ours) for result in results.values()]), "|", flush=True)
        if isinstance(ours, Result) and isinstance(theirs, Result):
            ratios.append((method, theirs.seconds / ours.seconds))
    if ratios:
        every = statistics.geometric_mean([ratio for _, ratio in ratios])
        rest = statistics.geometric_mean([ratio for method, ratio in ratios if method != "cuts"])
        print(f"\nOver the {len(ratios)} rows that both finish, reldsl is {every:.1f} times as fast as RePyability on")
        print(f"the geometric mean, and {rest:.1f} times without the rows that count cuts.")


def seconds_to_run(code):
    return timed(subprocess.check_call, [sys.executable, "-c", code]).seconds


def print_starts_table():
    programs = {"`import numpy`": "import numpy", "`import reldsl` and a first answer": HEADLINE}
    if RePyability.is_installed():
        programs["`import repyability`"] = "import repyability"
    print("\n| A fresh Python process | Seconds |\n|---|---:|")
    for title, code in programs.items():
        print(f"| {title} | {min([seconds_to_run(code) for _ in range(STARTS)]):.2f} |")


def main():
    warnings.simplefilter("ignore")
    contestants = [kind() for kind in CONTESTANTS if kind.is_installed()]
    with tempfile.TemporaryDirectory() as folder:
        trees = []
        for sizes in PLANTS:
            xml = systems.plant(*sizes)
            trees.append(Path(folder, f"Plant of {xml.count(b'<float')} events.xml"))
            trees[-1].write_bytes(xml)
        warm_up(contestants, trees[0])
        print_answers_table(contestants, trees + [Path(name) for name in sys.argv[1:]])
    print_starts_table()


if __name__ == "__main__":
    main()
