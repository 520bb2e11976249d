"""The questions about structure alone: minimal sets and their counts, bounds, formulas and the signature."""

from collections import Counter
from functools import partial
from itertools import combinations
from math import comb

from reldsl.explain.notation import typeset
from reldsl.explain.notation.terms import Named, Symbol, Term, TooLong, apply, multiple, named, product, term, total
from reldsl.explain.problem import FEW_STEPS, Problem
from reldsl.explain.steps import Line, Table, View, counted, givens, maths, shown
from reldsl.explain.systems import families
from reldsl.explain.systems.families import all_of
from reldsl.explain.systems.methods import expand_structure, list_sets, state_symbols
from reldsl.explain.systems.tangles import FAILS, MOST_SETS, WORKS, Side, Tangle, common_value, modules_of, subscript
from reldsl.prose import in_words
from reldsl.structure.blocks import Block, Component, Group, Network, bottom_up, components_of

_MOST_BLOCKS = 10
_MOST_SETS_SHOWN = 16
_MOST_SIGNATURE_PARTS = 12


def _own_symbol(component: Component, label: str) -> Term:
    return Symbol(component.name, "p" + subscript(label))


def _sets_text(problem: Problem, block: Block, side: Side, order: int | None = None) -> tuple[str, int]:
    structure = problem.system.part(block).structure
    count = structure.count_paths() if side.works else structure.count_cuts()
    if count > 10 * _MOST_SETS_SHOWN:
        raise TooLong
    listing = structure.minimal_paths(order) if side.works else structure.minimal_cuts(order)
    return _listed([[component.name for component in members] for members in listing]), len(listing)


def _listed(sets: list[list[str]]) -> str:
    shown = [f"`{{{', '.join(m if len(m) <= 8 else [*m[:3], '…', m[-1]])}}}`" for m in sets[:_MOST_SETS_SHOWN]]
    return in_words(shown + [f"{len(sets) - len(shown):,} more"] * (len(sets) > len(shown))) or "none"


def _rule(block: Block, side: Side) -> str:
    """How a block's minimal sets come from those of its parts."""
    if not isinstance(block, Group):
        if side.works:
            return "Follow every route from the source to the sink that visits no node twice."
        return (
            "Split the nodes in two, with the source on one side and the sink on the other, and break what joins them."
        )
    needed = block.needed if side.works else len(block.parts) - block.needed + 1
    if needed == 1:
        return f"It {side.verb}s if any one input does, so each {side.sets} of an input is a {side.sets} of the whole."
    which = "every input" if needed == len(block.parts) else f"each of any {needed} inputs"
    enough = "all" if needed == len(block.parts) else needed
    return f"It {side.verb}s only if {enough} of its inputs do, so join one {side.sets} from {which}."


def _label(block: Block) -> str:
    if block.name:
        return f"`{block.name}`"
    inside = [component.name for component in components_of(block)]
    kind = "network" if isinstance(block, Network) else "gate" if block.is_gate else "group"
    return f"The {kind} of {in_words([f'`{name}`' for name in inside[:4]] + ['others'] * (len(inside) > 4))}"


def minimal_sets(side: Side, problem: Problem, order: int | None = None) -> None:
    system, model = problem.system.top, problem.model
    meaning = "keeps the system working" if side.works else "brings the system down"
    text = f"A {side.sets} is a set of parts that {meaning} if they all {side.verb}. "
    text += "It is minimal if it has no part to spare."
    problem.add(f"What a minimal {side.sets} is", text, view=View())
    groups = [block for block in bottom_up(system) if not isinstance(block, Component)]
    is_plain = modules_of(system).issuperset(groups) and not any(isinstance(group, Network) for group in groups)
    spare = "" if is_plain else " Drop any set that holds a smaller one."
    try:
        if len(groups) > _MOST_BLOCKS:
            raise TooLong
        for block in groups[:-1]:
            problem.add(_label(block), f"{_rule(block, side)} That gives {_sets_text(problem, block, side)[0]}.")
        text, is_summary = (_rule(system, side) + spare if groups else "The system is a single part."), False
    except TooLong:
        del problem.steps[1:]
        text = "The working would run to pages, so this is a summary: the computer builds them block by block."
        is_summary = True
    found = model.minimal_paths(order) if side.works else model.minimal_cuts(order)
    text += "" if order is None else f" Keep those of at most {counted(order, 'part')}."
    text += f" That leaves {counted(len(found), f'minimal {side.sets}')}."
    conclusion = _listed(
        [list(members) for members in found[: _MOST_SETS_SHOWN + 1]] + [[]] * (len(found) - _MOST_SETS_SHOWN - 1)
    )
    problem.add("The whole system", text, outcome=found, conclusion=conclusion, is_summary=is_summary)


def count_sets(side: Side, problem: Problem) -> None:
    system, name = problem.system.top, f"N_{{\\mathrm{{{side.sets}s}}}}"
    modules, counts, budget = modules_of(system), dict[object, Term](), iter(range(4 * _MOST_BLOCKS))

    def numbered() -> str:
        return f"N_{{{len(problem.steps) + 1}}}"

    def count(block: Block, name: str) -> Term:
        if next(budget, None) is None:
            raise TooLong
        title = "The whole system" if block is system else _label(block)
        if not isinstance(block, Group) or len(set(block.parts) & modules) < len(block.parts):
            listing, n = _sets_text(problem, block, side)
            return problem.add(title, f"List its minimal {side.sets}s: {listing}.", Line(name or numbered(), term(n)))
        copies = Counter(part.batch or part for part in block.parts)
        for part in block.parts:
            if (key := part.batch or part) not in counts:
                counts[key] = term(1) if isinstance(part, Component) else count(part, "")
        formula = _count_formula(block, side, [(counts[key], n) for key, n in copies.items()])
        return problem.add(title, _rule(block, side), Line(name or numbered(), formula))

    try:
        count(system, name)
    except TooLong:
        problem.steps.clear()
        found = problem.model.count_paths() if side.works else problem.model.count_cuts()
        what = "the computer counts them on a decision diagram, without listing them."
        problem.summarise(what, f"There are {counted(found, f'minimal {side.sets}')}", Line(name, term(found)))


def _count_formula(group: Group, side: Side, runs: list[tuple[Term, int]]) -> Term:
    n = len(group.parts)
    needed = group.needed if side.works else n - group.needed + 1
    if needed == 1:
        return total(copies * count for count, copies in runs)
    if needed == n:
        return product(count**copies for count, copies in runs)
    if common_value([count for count, _ in runs]) is not None:
        return apply("choose", n, needed) * runs[0][0] ** needed
    if n > 6:
        raise TooLong
    return total(product(chosen) for chosen in combinations([count for count, k in runs for _ in range(k)], needed))


def bounds(problem: Problem, t: float = 0) -> None:
    leaf = problem.leaf_at(named("t", t), WORKS)
    try:
        tangle = problem.tangle(leaf, WORKS, most_steps=FEW_STEPS)
        paths, cuts = tangle.family(WORKS), tangle.family(FAILS)
    except TooLong:
        ends = [term(float(end)) for end in problem.model.bounds(t)]
        lines = [
            Line(r"R_{\mathrm{lower}}", ends[0], r"\prod_{\text{cuts}} \Big(1 - \prod q_i\Big)"),
            Line(r"R_{\mathrm{upper}}", ends[1], r"1 - \prod_{\text{paths}} \Big(1 - \prod p_i\Big)"),
        ]
        what = "the computer takes these products over the minimal cuts and the minimal paths."
        problem.summarise(what, "There are many minimal sets", *lines, outcome=ends, conclusion=_between(ends))
        return
    chances = givens(tangle.chances)
    p = common_value(tangle.chances) if len(tangle.chances) > 1 else None
    given = f"Every part works with chance $p = {shown(p)}$" if p else f"The parts work with chances {chances}"
    problem.add(
        "The system",
        given + (f" at $t = {shown(term(t))}$." if problem.system.is_timed else "."),
        view=View(t=t),
    )
    text = (
        "The system works only if no minimal cut has wholly failed. Cuts that share parts tend to hold together, so "
        "multiplying as if they were independent can only give too little."
    )
    list_sets(problem, tangle, FAILS)
    none_fails = _none_happens(cuts, [1 - x for x in tangle.chances], p and 1 - named("p", p))
    lower = problem.add("The lower bound", text, Line(r"R_{\mathrm{lower}}", none_fails))
    text = (
        "The system fails only if every minimal path is broken. Paths that share parts tend to break together, so "
        "treating them as independent branches in parallel can only give too much."
    )
    list_sets(problem, tangle, WORKS)
    none_works = _none_happens(paths, tangle.chances, p and named("p", p))
    upper = Line(r"R_{\mathrm{upper}}", 1 - none_works)
    ends = [lower, upper.result]
    exact = maths(term(problem.model.reliability(t)))
    text += f" The exact value, {exact}, lies between the two bounds."
    problem.add("The upper bound", text, upper, outcome=ends, conclusion=_between(ends))


def _none_happens(family: families.Family, chances: list[Term], common: Term | None) -> Term:
    if common is None:
        return product(1 - all_of(members, chances) for members in family)
    return product((1 - common**size) ** sets for size, sets in Counter(map(len, family)).items())


def _between(ends: list[Term]) -> str:
    return rf"${shown(ends[0])} \le R \le {shown(ends[1])}$"


def in_components(problem: Problem) -> None:
    problem.reduce(_own_symbol, WORKS, "", alike=False)


def polynomial(problem: Problem) -> None:
    p = Symbol("p", "p")
    worked = problem.reduce(lambda _, label: Named("p" + subscript(label), p), WORKS, "")
    expanded = total(multiple(c, p**power) for power, c in enumerate(problem.system.structure.polynomial()))
    if "".join(typeset.result(worked)) != typeset.latex(expanded):
        is_long = len(expanded.inner) > typeset.MOST_OPERANDS
        text = "Multiply out, and collect the powers of $p$." + " Most of the terms are left out here." * is_long
        problem.add("The polynomial", text, Line("R", expanded), is_summary=is_long)


def structure_function(problem: Problem) -> None:
    tangle = problem.tangle(_own_symbol, WORKS)
    side = FAILS if "cuts" in (problem.method or "") else WORKS
    if not problem.method and (direct := _nested_structure(tangle)) is not None:
        text = (
            "Let $X_i$ be 1 if part $i$ works, and 0 if not. A series group is the product of its inputs, and a "
            "parallel group is 1 unless every input is 0."
        )
        problem.add("The structure function", text, Line(r"\phi", direct), view=View())
        return
    problem.add("The system", r"The structure function $\phi$ is 1 when the system works, and 0 when not.", view=View())
    expand_structure(problem, tangle, side)
    if not side.works:
        multiplied = families.multiplied_out(tangle.family(WORKS))
        in_states = families.written(multiplied, partial(all_of, variables=state_symbols(tangle)))
        problem.add("Back to X", "Put in $Y_i = 1 - X_i$, and multiply out again.", Line(r"\phi", in_states))


def _nested_structure(tangle: Tangle) -> Term | None:
    for side in (WORKS, FAILS):
        if tangle.count(side) <= MOST_SETS and (group := families.grouping(tangle.family(side))) is not None:
            states = state_symbols(tangle)
            return (
                families.grouped_chance(group, states)
                if side.works
                else 1 - families.grouped_chance(group, [1 - x for x in states])
            )
    return None


def signature(problem: Problem) -> None:
    tangle = problem.tangle(_own_symbol, WORKS)
    n = len(tangle.parts)
    if not 0 < n <= _MOST_SIGNATURE_PARTS:
        raise TooLong
    text = "If the parts are alike, every order of failure is equally likely. "
    text += "The signature $s_i$ is the chance that failure number $i$ stops the system."
    problem.add("The system", text, view=View())
    cuts = list_sets(problem, tangle, FAILS)
    survived = [
        sum(not any(cut <= set(failed) for cut in cuts) for failed in combinations(range(n), i)) for i in range(n + 1)
    ]
    shares = [named(f"a_{{{i}}}", term(count) / comb(n, i)) for i, count in enumerate(survived)]
    rows = [[str(i), str(comb(n, i)), str(survived[i]), shares[i]] for i in range(n + 1)]
    text = "The system survives a set of failures if the set holds no cut. "
    text += "Let $a_i$ be the share of the sets of $i$ that it survives."
    problem.add("Count the sets of failures", text, table=Table(["Failures $i$", "Sets", "Survived", "$a_i$"], rows))  # type: ignore[arg-type]
    lines = [Line(f"s_{{{i}}}", shares[i - 1] - shares[i]) for i in range(1, n + 1)]
    found = [line.result for line in lines]
    text = "Failure $i$ stops the system if it survives the first $i - 1$ but not the first $i$. Any other $s_i$ is 0."
    vector = r",\ ".join(shown(share) for share in found)
    problem.add(
        "The signature",
        text,
        *[line for line in lines if line.result.value],
        outcome=found,
        conclusion=f"$s = ({vector})$",
    )
