"""How each package goes from the description of a system to an answer. A method is missing where a package has none."""

import shutil
import subprocess
from functools import cache, reduce
from importlib import import_module
from importlib.util import find_spec
from operator import and_, or_
from xml.etree import ElementTree

import numpy as np

from tests.benchmarks import systems

TIMES = np.linspace(0, 300, 1000)
MIDDLE = 200  # the time at which the curves are compared
WIDTH = 3  # of a stage


def read_tree(path):
    """For the peers, which read no files: each gate as (failures needed, names), each event's chance, and the top."""
    root = ElementTree.parse(path).getroot()
    gates = {}
    for definition in root.iter("define-gate"):
        formula = definition[0]
        inputs = [reference.get("name") for reference in (formula if len(formula) else [formula])]
        gates[definition.get("name")] = len(inputs) if formula.tag == "and" else int(formula.get("min", 1)), inputs
    used = {name for _, inputs in gates.values() for name in inputs}
    events = {e.get("name"): float(e[0].get("value")) for e in root.iter("define-basic-event") if e.get("name") in used}
    return gates, events, next(name for name in gates if name not in used)


class Package:
    module = ""

    @classmethod
    def is_installed(cls):
        return find_spec(cls.module) is not None

    def __init__(self):
        self.library = import_module(self.module)


class Reldsl(Package):
    name = module = "reldsl"

    def _network(self, links, values):
        return self.library.model(systems.network_spec(links, values))

    def curve(self, links, lives):
        return self._network(links, lives).reliability(TIMES)[MIDDLE]

    def mean_life(self, links, lives):
        return self._network(links, lives).mttf()

    def network(self, links, chances):
        return self._network(links, chances).reliability()

    def stages(self, lives):
        return self.library.model(systems.stages_spec(lives, WIDTH)).reliability(TIMES)[MIDDLE]

    def importance(self, chances):
        return self.library.model(systems.stages_spec(chances, WIDTH)).importance("birnbaum")["C0"]

    def vote(self, needed, chances):
        system = f"kofn({needed}, {systems.names(0, len(chances))})"
        return self.library.model(systems.spec(chances, system)).reliability()

    def standby(self, lives):
        system = f"standby({systems.names(0, len(lives))})"
        return self.library.model(systems.spec(lives, system)).reliability(5 * TIMES)[MIDDLE]

    def top_event(self, path):
        return self.library.load(path).unreliability()

    def cuts(self, path):
        return self.library.load(path).count_cuts()


class RePyability(Package):
    name, module = "RePyability", "repyability"

    def _laws(self, values):
        surpyval = import_module("surpyval")
        weibull, fixed = surpyval.Weibull.from_params, surpyval.FixedEventProbability.from_params
        return [weibull(value[::-1]) if isinstance(value, tuple) else fixed(1 - value) for value in values]

    def _network(self, links, values):
        arcs = [(*link, law) for link, law in zip(links, self._laws(values), strict=True)]
        return self.library.Network(dict(enumerate(arcs)), "s", "t")

    def _stages(self, values):
        size = len(values)
        edges = [(part, part - part % WIDTH + WIDTH + i) for part in range(size - WIDTH) for i in range(WIDTH)]
        edges += [edge for i in range(WIDTH) for edge in (("in", i), (size - 1 - i, "out"))]
        return self.library.NonRepairableRBD(edges, dict(enumerate(self._laws(values))))

    def _tree(self, path):
        gates, events, top = read_tree(path)
        for name, (needed, inputs) in gates.items():
            word = {len(inputs): "and", 1: "or"}.get(needed)
            gates[name] = (word, inputs) if word else ("vote", needed, inputs)
        return self.library.FaultTree(gates, events, top)

    def curve(self, links, lives):
        return self._network(links, lives).sf(TIMES)[MIDDLE]

    def mean_life(self, links, lives):
        return self._network(links, lives).mean()

    def network(self, links, chances):
        return self._network(links, chances).sf()

    def stages(self, lives):
        return self._stages(lives).sf(TIMES)[MIDDLE]

    def importance(self, chances):
        return self._stages(chances).birnbaum_importance()[0]

    def vote(self, needed, chances):
        gate = "vote", len(chances) - needed + 1, list(range(len(chances)))
        return 1 - self.library.FaultTree({"top": gate}, {part: 1 - p for part, p in enumerate(chances)}).ff()

    def standby(self, lives):
        return self.library.StandbyModel(self._laws(lives)).sf(5 * TIMES)[MIDDLE]

    def top_event(self, path):
        return self._tree(path).top_event_probability()

    def cuts(self, path):
        return len(self._tree(path).minimal_cut_sets())


class Relibmss(Package):
    name = module = "relibmss"

    def _parts(self, chances):
        context, named = self.library.BSS(), {f"C{part}": chance for part, chance in enumerate(chances)}
        return context, [context.defvar(name) for name in named], named

    def _tree(self, path):
        gates, events, top = read_tree(path)
        context = self.library.BSS()

        @cache
        def failure(name):
            if name not in gates:
                return context.defvar(name)
            needed, inputs = gates[name][0], [failure(inner) for inner in gates[name][1]]
            operator = {len(inputs): and_, 1: or_}.get(needed)
            return reduce(operator, inputs) if operator else context.kofn(needed, inputs)

        return context.getbdd(failure(top)), events

    def importance(self, chances):
        context, parts, named = self._parts(chances)
        stages = [reduce(or_, parts[first : first + WIDTH]) for first in range(0, len(parts), WIDTH)]
        return context.getbdd(reduce(and_, stages)).bmeas(named)["C0"]

    def vote(self, needed, chances):
        context, parts, named = self._parts(chances)
        return context.getbdd(context.kofn(needed, parts)).prob(named)

    def top_event(self, path):
        diagram, events = self._tree(path)
        return diagram.prob(events)

    def cuts(self, path):
        return self._tree(path)[0].minpath().count()


class Graphillion(Package):
    name, module = "Graphillion", "graphillion"

    def network(self, links, chances):
        graphs = self.library.GraphSet
        graphs.set_universe(links, traversal="bfs", source="s")
        return graphs.reliability(dict(zip(links, chances, strict=True)), ["s", "t"])


class Scram:
    """A program, so its time includes starting a process. It is told to list no cut of more than one event."""

    name = "SCRAM"

    @staticmethod
    def is_installed():
        return shutil.which("scram") is not None

    def top_event(self, path):
        command = ["scram", "--bdd", "--probability", "true", "--limit-order", "1", str(path)]
        report = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
        return float(next(report.iter("sum-of-products")).get("probability"))


CONTESTANTS = [Reldsl, RePyability, Relibmss, Graphillion, Scram]
