"""What ten times the components costs in time and in memory, from the text of a spec to its reliability.

    python -m tests.benchmarks.scaling

The output is Markdown. Time is the processor's, the best of a few runs; memory is the peak that Python allocates.
"""

import gc
import time
import tracemalloc

import reldsl
from tests.benchmarks import systems

RUNS = 5


def written_out(size):
    return systems.stages_spec(systems.chances(size, 0), 4)


def copied(size):
    return f"unit = 0.9\nseries({size // 4} of parallel(4 of unit))"


def ladder(rungs):
    links = systems.lattice(rungs, 2)
    return systems.network_spec(links, systems.chances(len(links), 0, 0.89))


SYSTEMS = {
    "Series-parallel, written out": (written_out, 1000, "components"),
    "Series-parallel, with `of`": (copied, 1000, "components"),
    "Ladder network": (ladder, 200, "rungs"),
}


def milliseconds(spec, repeats):
    """A small spec is repeated, since the processor's clock may be too coarse to time it once."""
    gc.collect()
    start = time.process_time()
    for _ in range(repeats):
        reldsl.model(spec).reliability()
    return 1000 * (time.process_time() - start) / repeats


def megabytes(spec):
    tracemalloc.start()
    reldsl.model(spec).reliability()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    print("| System | Size | Milliseconds | Growth | Megabytes | Growth |\n|---|---|---:|---:|---:|---:|")
    for title, (write, size, unit) in SYSTEMS.items():
        specs = write(size), write(10 * size)
        # The two sizes take turns, so that a busy moment on the machine slows both.
        runs = [(milliseconds(specs[0], 10), milliseconds(specs[1], 1)) for _ in range(RUNS)]
        times = map(min, zip(*runs, strict=True))
        pairs = [tuple(times), tuple(map(megabytes, specs))]
        cells = [f"{small:,.1f} to {large:,.1f} | {large / small:.1f}" for small, large in pairs]
        print(f"| {title} | {size:,} to {10 * size:,} {unit} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
