"""What the answer would be under each of the usual mistakes. Most are made by rewriting the spec's tree."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache, partial

import numpy as np

from reldsl.api import Model
from reldsl.coursework.checkers.mistakes.probe import Attempt, Probe
from reldsl.coursework.checkers.problem import Source
from reldsl.coursework.checkers.result import Mistake
from reldsl.errors import SpecError
from reldsl.evaluator.vocabulary.question import QUESTIONS, Request, is_about_a_system, subject_of
from reldsl.evaluator.vocabulary.word import joining, question_at
from reldsl.evaluator.words.distributions import Exponential, Gamma, Weibull
from reldsl.evaluator.words.standby import Standby
from reldsl.language import tree
from reldsl.language.rewriting import Change, everywhere, nodes_in, with_children, with_statements
from reldsl.lifetimes.distribution import Array
from reldsl.structure.blocks import Block, Group, KOfN, Network, bottom_up
from reldsl.structure.structure import Structure

COMPLEMENT = Mistake(
    "F for R",
    "This confuses reliability with unreliability, the chance of working with the chance of failure. "
    "Each is the complement of the other, so check which is wanted.",
)
SWAPPED = Mistake(
    "series and parallel swapped",
    "This is what comes out with series and parallel swapped. "
    "Parts are in series when all are needed, and in parallel when one is enough.",
)
RATE_FOR_MEAN = Mistake(
    "rate for mean", "This is what comes out when a rate and a mean are confused. Each is the reciprocal of the other."
)
EXACTLY_K = Mistake(
    "exactly k for at least k",
    "This counts the states in which exactly k parts work, but at least k are needed. Add the states with more.",
)
SHARED = Mistake(
    "shared component taken as independent",
    "This treats a shared component as if each place where it appears were independent. "
    "It is one part, so pivot on it: take it as working, then as failed.",
)
PATHS_ADDED = Mistake(
    "path probabilities added",
    "This is what comes out when the probabilities of the paths are added. "
    "Several paths can work at once, so the sum counts those states more than once.",
)
STANDBY_AS_PARALLEL = Mistake(
    "standby taken as parallel",
    "This treats the standby units as if they ran in parallel. A spare waits, and takes over only when it is needed.",
)
AGE_IGNORED = Mistake(
    "age ignored",
    "This ignores the age: the system is known to have survived so far. Make the result conditional on that.",
)
WEIBULL = Mistake(
    "another Weibull convention",
    "This follows another Weibull convention. Check whether the parameter is a scale a, as in exp(-(t/a)^b), "
    "a rate r, as in exp(-(rt)^b), or a coefficient c, as in exp(-c t^b).",
)
# A variant on which one of these lands on the key is not handed out. The others only explain a wrong answer.
USUAL = {
    COMPLEMENT, SWAPPED, RATE_FOR_MEAN, EXACTLY_K, SHARED, PATHS_ADDED, STANDBY_AS_PARALLEL, AGE_IGNORED, WEIBULL
}  # fmt: skip

CUTS_ADDED = Mistake(
    "cut probabilities added",
    "This adds the probabilities of the cuts, which is only an approximation: several cuts can fail at once.",
)
HAZARD_FOR_DENSITY = Mistake(
    "hazard and density confused", "This confuses the hazard h with the density f. They are tied by h = f / R."
)
PATHS_FOR_CUTS = Mistake(
    "paths and cuts confused",
    "This confuses paths with cuts. A path keeps the system working, and a cut, by failing, stops it.",
)

_OTHER_QUESTION = {
    "reliability": (COMPLEMENT, "unreliability"),
    "unreliability": (COMPLEMENT, "reliability"),
    "hazard": (HAZARD_FOR_DENSITY, "density"),
    "density": (HAZARD_FOR_DENSITY, "hazard"),
    "count_paths": (PATHS_FOR_CUTS, "count_cuts"),
    "count_cuts": (PATHS_FOR_CUTS, "count_paths"),
}
_DUALS = {"series": "parallel", "or_gate": "and_gate", "paths": "cuts"}
_DUALS |= {second: first for first, second in _DUALS.items()}
_RECIPROCALS = {Exponential.name: {"rate": "mean", "mean": "rate"}, Gamma.name: {"rate": "scale", "scale": "rate"}}
_WEIBULL_FORMS = ("scale", "rate", "coefficient")
_MOST_SINGLE_CHANGES = 6
_MOST_SETS = 200
_MOST_COMPONENTS = 300


def misread_questions(probe: Probe) -> Iterator[Attempt]:
    name, arguments, _ = request = probe.request

    def asking(name: str, **arguments: object) -> Callable[[], Array]:
        return partial(probe.values, probe.problem.model, Request(name, arguments, request.span))

    if name in _OTHER_QUESTION:
        mistake, other = _OTHER_QUESTION[name]
        yield mistake, other, asking(other, **arguments)
    if not name and (swapped := everywhere(as_opposite)(arguments["asked"])) != arguments["asked"]:
        yield COMPLEMENT, "in the question", asking(name, asked=swapped)
    if name == "quantile":
        yield COMPLEMENT, name, asking(name, share=1 - arguments["share"])
    if name in ("availability", "unavailability", "probability"):
        yield COMPLEMENT, name, lambda: 1 - asking(name, **arguments)()
    if name == "reliable_life":
        yield COMPLEMENT, name, asking(name, level=1 - arguments["level"])
    if np.any(arguments.get("age", 0)):
        yield AGE_IGNORED, "as new", asking(name, t=arguments.get("t"))
        if name != "hazard":
            yield AGE_IGNORED, "from new", asking(name, t=np.add(arguments.get("t", 0), arguments["age"]))
    if name == "mean_residual_life" and np.ndim(arguments["t"]) == 0:
        yield AGE_IGNORED, "as new", asking("mttf")


def misread_specs(probe: Probe) -> Iterator[Attempt]:
    def work_out(source: Source) -> Array:
        return probe.values(probe.problem.model_from(source), probe.request)

    for way, (mistake, source) in enumerate(_misreadings(probe.problem.source, probe.problem.ask)):
        if mistake in _bearing_on(probe):
            yield mistake, str(way), partial(work_out, source)


def _bearing_on(probe: Probe) -> set[Mistake]:
    """The misreadings of a spec that bear on the question: one about the structure alone involves no lifetime."""
    name, arguments, _ = probe.request
    if name in ("ifr_bounds", "ifra_bounds") and "mean" in arguments:
        return set()
    if name == "probability":
        return {RATE_FOR_MEAN, WEIBULL}
    usual = USUAL if not name or QUESTIONS[name].many or name == "solve" else USUAL - {COMPLEMENT}
    is_structural = name in ("count_paths", "count_cuts", "signature") or "structural" in map(str, arguments.values())
    return {SWAPPED} if is_structural else {SWAPPED, SHARED} if "in_components" in arguments else usual


@lru_cache(maxsize=64)
def _misreadings(source: Source, ask: str) -> list[tuple[Mistake, Source]]:
    """The specs that a student may have had in mind. They serve every variant."""
    calls = [node for node in nodes_in(involved(source.model, ask)) if isinstance(node, tree.Call)]
    joins = [call for call in calls if call.word in _DUALS and not _has_one_part(call)]
    changes = [
        *[(SWAPPED, change) for change in _all_and_each(joins, lambda call: call._replace(word=_DUALS[call.word]))],
        *[(RATE_FOR_MEAN, c) for c in _all_and_each([c for c in calls if c.word in _RECIPROCALS], _rate_for_mean)],
        *[(STANDBY_AS_PARALLEL, c) for c in _all_and_each([c for c in calls if c.word == Standby.name], _as_parallel)],
    ]
    if weibulls := [call for call in calls if call.word == Weibull.name]:
        changes += [(WEIBULL, _at(weibulls, partial(_other_convention, way))) for way in range(3)]
    if chances := [call for call in calls if as_opposite(call) != call]:
        changes.append((COMPLEMENT, _at(chances, as_opposite)))
    if shared := shared_names(source.model):
        changes.append((SHARED, partial(_unshared, shared)))
    found = []
    for mistake, change in changes:
        with suppress(SpecError):
            found.append((mistake, Source(with_statements(source.spec, everywhere(change)))))
    return found


def involved(model: Model, ask: str) -> list[tree.Expression]:
    """The expressions of the spec that the answer depends on."""
    evaluation = model.evaluation
    names, asked = evaluation.names, evaluation.read(ask)
    needed, calls = evaluation.rests_on(asked), evaluation.questions_behind([asked])
    found = list(names.bare) * any(is_about_a_system(call.word) and not subject_of(call) for call in calls)
    found += [names.declarations[name].value for name in reversed(names.order) if name in needed]
    return list({id(expression): expression for expression in found}.values())


def _at(calls: list[tree.Call], change: Callable[[tree.Call], tree.Expression]) -> Change:
    places = {call.span.start for call in calls}
    return lambda node: change(node) if isinstance(node, tree.Call) and node.span.start in places else node


def _all_and_each(calls: list[tree.Call], change: Callable[[tree.Call], tree.Expression]) -> list[Change]:
    singly = [[call] for call in calls] if 1 < len(calls) <= _MOST_SINGLE_CHANGES else []
    return [_at(chosen, change) for chosen in [calls, *singly] if chosen]


def as_opposite(node: tree.Expression) -> tree.Expression:
    entry = question_at(node)
    return tree.Call(entry.opposite, tree.children(node), node.span) if entry and entry.opposite else node


def _has_one_part(call: tree.Call) -> bool:
    return len(call.arguments) == 1 and not isinstance(call.arguments[0], tree.Copies | tree.Set)


def _rate_for_mean(call: tree.Call) -> tree.Expression:
    other = _RECIPROCALS[call.word]
    return with_children(
        call, lambda a: a._replace(parameter=other.get(a.parameter, a.parameter)) if isinstance(a, tree.Named) else a
    )


def _as_parallel(call: tree.Call) -> tree.Expression:
    return tree.Call("parallel", tuple(a for a in call.arguments if not isinstance(a, tree.Named)), call.span)


def _other_convention(way: int, call: tree.Call) -> tree.Expression:
    """The parameter read as each of the other two, or put on the wrong side of the power, as in exp(-t^b / a)."""

    def misread(argument: tree.Expression) -> tree.Expression:
        if not (isinstance(argument, tree.Named) and argument.parameter in _WEIBULL_FORMS):
            return argument
        if way:
            return argument._replace(parameter=_WEIBULL_FORMS[(_WEIBULL_FORMS.index(argument.parameter) + way) % 3])
        reciprocal = tree.Product((("/", argument.value),), argument.span)
        return tree.Named("rate" if argument.parameter == "coefficient" else "coefficient", reciprocal, argument.span)

    return with_children(call, misread)


def shared_names(model: Model) -> set[str]:
    if not model.evaluation.has_system:
        return set()
    with suppress(SpecError):
        uses = Counter(inner for block in bottom_up(model.evaluation.system.top) for inner in block.inputs)
        return {block.name.partition("[")[0] for block, count in uses.items() if count > 1}
    return set()


def _unshared(shared: set[str], node: tree.Expression) -> tree.Expression:
    """Each use of a shared name as a fresh copy of it."""

    def fresh(part: tree.Expression) -> tree.Expression:
        if isinstance(part, tree.Name) and part.name in shared:
            return tree.Call("series", (tree.Copies(tree.Number(Decimal(1), part.span), part, part.span),), part.span)
        return part

    is_join = (word := joining(node)) and word.block is not Network
    return with_children(node, fresh) if is_join or isinstance(node, tree.Set | tree.Link | tree.Pair) else node


def wrong_rules(probe: Probe) -> Iterator[Attempt]:
    """Mistakes in combining the components' chances, which no spec can express."""
    name, arguments, _ = probe.request
    evaluation = probe.problem.model.evaluation
    if name not in ("reliability", "unreliability") or "age" in arguments or evaluation.system.is_repairable:
        return
    structure = evaluation.system.structure
    if len(structure.components) > _MOST_COMPONENTS:
        return
    works: dict[Block, Array] = dict(zip(structure.components, probe.chances(), strict=True))

    def giving(reliability: Array) -> Callable[[], Array]:
        return lambda: reliability if name == "reliability" else 1 - reliability

    blocks = bottom_up(structure.top)
    if not any(isinstance(block, Network) for block in blocks):
        if any(isinstance(block, KOfN) and block.k < len(block.parts) for block in blocks):
            yield EXACTLY_K, "working", giving(_with_exactly(blocks, dict(works), counts_failures=False))
        if any(isinstance(block, KOfN) and block.k > 1 and block.is_gate for block in blocks):
            yield EXACTLY_K, "failed", giving(_with_exactly(blocks, dict(works), counts_failures=True))
    if 1 < structure.count_paths() <= _MOST_SETS:
        paths = [np.prod([works[component] for component in path], axis=0) for path in structure.minimal_paths()]
        yield PATHS_ADDED, "paths", giving(np.sum(paths, axis=0))
        if _paths_overlap(structure):
            yield SHARED, "paths", giving(1 - np.prod(1 - np.array(paths), axis=0))
    if 1 < structure.count_cuts() <= _MOST_SETS:
        cuts = [np.prod([1 - works[component] for component in cut], axis=0) for cut in structure.minimal_cuts()]
        yield CUTS_ADDED, "cuts", giving(1 - np.sum(cuts, axis=0))


def _paths_overlap(structure: Structure) -> bool:
    members = [component for path in structure.minimal_paths() for component in path]
    return len(set(members)) < len(members)


def _with_exactly(blocks: list[Block], works: dict[Block, Array], counts_failures: bool) -> Array:
    """R by the rules for independent parts, but with one term of each k-out-of-n sum in place of them all."""
    for block in blocks:
        if isinstance(block, Group):
            counts = chances_of_counts(np.array([works[part] for part in block.parts]))
            if isinstance(block, KOfN):
                works[block] = 1 - counts[block.k - 1] if counts_failures else counts[block.k]
            else:
                works[block] = counts[block.needed :].sum(axis=0)
    return works[blocks[-1]]


def chances_of_counts(parts: Array) -> Array:
    """Row j is the chance that exactly j of the parts work."""
    counts = np.zeros((len(parts) + 1, parts.shape[1]))
    counts[0] = 1
    for part in parts:
        counts = counts * (1 - part) + np.roll(counts, 1, axis=0) * part
    return counts
