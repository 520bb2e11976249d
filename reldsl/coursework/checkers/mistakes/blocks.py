"""Misreadings of how the parts are joined: counts that are out by one, gates, arcs, and parts left out."""

from collections.abc import Iterator

from reldsl.coursework.checkers.mistakes.case import Case, Misreading, told, unnamed, written
from reldsl.errors import listed
from reldsl.evaluator.words.loads import Cascade
from reldsl.evaluator.words.standby import Standby
from reldsl.language import tree

_ALL_NEEDED = ("series", "or_gate")
_ONE_ENOUGH = ("parallel", "and_gate")
_IN_TURN = (Standby.name, Cascade.name)
# What k counts, and the words for k = 1 and for k = n.
_VOTES = {"kofn": ("work", "parallel", "series"), "vote_gate": ("fail", "or_gate", "and_gate")}
_MOST_LEFT_OUT = 10
_MOST_CHAINS = 4


def miscounted(case: Case) -> Iterator[Misreading]:
    for call in case.calls(*_VOTES):
        yield from _votes(case, call)
    for call in case.calls(*_ALL_NEEDED, *_ONE_ENOUGH, *_IN_TURN):
        for copies in call.arguments:
            if isinstance(copies, tree.Copies):
                yield from _copies(case, call, copies)


def _votes(case: Case, call: tree.Call) -> Iterator[Misreading]:
    (k, *parts), (verb, any_one, every) = call.arguments, _VOTES[call.word]
    if len(parts) == 2 and isinstance(parts[0], tree.Number) and parts[0].is_written_whole:
        parts = [tree.Copies(parts[0], parts[1], call.span)]
    counts = [("+", part.number if isinstance(part, tree.Copies) else written("1")) for part in parts]
    n = tree.Sum(tuple(counts), call.span)
    rule = f"The block {verb}s when at least k of its parts {verb}[, and here k is {{0}}]."
    for label, advice, other in [
        ("k off by one", f"This is the result when more than k must {verb}: the term for exactly k is lost.", "k + 1"),
        ("k off by one", f"This takes in the states in which too few parts {verb}.", "k - 1"),
        ("k counts the wrong parts", "This confuses the number that work with the number that fail.", "n - k + 1"),
    ]:
        new = call._replace(arguments=(written(other, k=k, n=n), *call.arguments[1:]))
        yield Misreading(told(label, f"{advice} {rule}", case.figure(k)), call, new)
    for word, how_many in [(any_one, "one part is enough"), (every, f"every part must {verb}")]:
        mistake = told("k out of n misread", f"This is what comes out if {how_many}. {rule}", case.figure(k))
        yield Misreading(mistake, call, tree.Call(word, tuple(parts), call.span))


def _copies(case: Case, call: tree.Call, copies: tree.Copies) -> Iterator[Misreading]:
    terms = case.name_of(copies), case.figure(copies.number)
    if call.word not in _ALL_NEEDED:
        rule = " Check which are spares: the count[ of {1}] includes the unit that works first."
        rule = rule if call.word in _IN_TURN else "[ There are {1} in all.]"
        for how, number in [("many", "n + 1"), ("few", "n - 1")]:
            advice = f"This is what comes out with one unit[ {{0}}] too {how}.{rule}"
            new = copies._replace(number=written(number, n=copies.number))
            yield Misreading(told("count off by one", advice, *terms), copies, new)
    advice = "This counts only one of the[ {1}] copies[ of {0}]. Each can fail by itself, and each must be counted."
    yield Misreading(told("copies not counted", advice, *terms), copies, copies._replace(number=written("1")))


def misdrawn(case: Case) -> Iterator[Misreading]:
    for call in case.calls("network"):
        for two_way, advice in [
            (False, "This uses a two-way arc in one direction only, and so misses some paths."),
            (True, "This lets a one-way arc be used backwards, and so counts paths that do not exist."),
        ]:
            arcs = tuple(a._replace(two_way=two_way) if isinstance(a, tree.Link) else a for a in call.arguments)
            if arcs != call.arguments:
                yield Misreading(told("direction of an arc", advice), call, call._replace(arguments=arcs))
    for call in case.calls(Standby.name):
        advice = "This treats the standby units as if all were needed. The block lasts until the last has failed."
        yield Misreading(
            told("standby taken as series", advice), call, tree.Call("series", (*unnamed(call),), call.span)
        )


def redundancy(case: Case) -> Iterator[Misreading]:
    for call in case.calls("series", "parallel"):
        other = "parallel" if call.word == "series" else "series"
        rows = [_parts(case.followed(part), other) for part in _parts(call, call.word)]
        if len(rows) > 1 and len(rows[0]) > 1 and all(len(row) == len(rows[0]) for row in rows):
            columns = [tree.Call(call.word, column, call.span) for column in zip(*rows, strict=True)]
            advice = (
                "This is unit redundancy, with whole chains in parallel. Here a part can stand in for its twin alone."
                if call.word == "series"
                else "This is component redundancy, with a twin for each part. Here a chain must work as a whole."
            )
            mistake = told("unit and component redundancy confused", advice)
            yield Misreading(mistake, call, tree.Call(other, tuple(columns), call.span))


def _parts(node: tree.Expression, word: str) -> list[tree.Expression]:
    """Those that it joins with this word, with a few copies written out one by one."""
    match node:
        case tree.Call(node_word, [tree.Copies(tree.Number(n), original)]) if node_word == word and n <= _MOST_CHAINS:
            if isinstance(original, tree.Call):
                return [original._replace(arguments=tuple(map(_fresh, original.arguments)))] * int(n)
            return [_fresh(original)] * int(n)
    return list(node.arguments) if isinstance(node, tree.Call) and node.word == word else []


def _fresh(part: tree.Expression) -> tree.Expression:
    return written("1 of part", part=part)


def left_out(case: Case) -> Iterator[Misreading]:
    joins = [call for call in case.calls(*_ALL_NEEDED, *_ONE_ENOUGH, Standby.name) if len(unnamed(call)) > 1]
    if not case.is_formula:  # a number can match by chance, so only the likely omissions are tried
        joins = joins[:1] + [call for call in joins[1:] if call.word not in _ALL_NEEDED]
    for call, part in [(join, part) for join in joins for part in reversed(unnamed(join))][:_MOST_LEFT_OUT]:
        inside = [node for node in tree.children(part) if isinstance(node, tree.Name | tree.Copies)]
        names = listed(name.strip("`") for name in map(case.name_of, inside) if name)
        what = case.name_of(part) or (f"the block with {names}" if names else "one of the blocks")
        why = "Its failure counts too." if call.word in _ALL_NEEDED else "It gives the system another way to work."
        mistake = told("part left out", f"This is what comes out if {{0}} is left out. {why}", what)
        yield Misreading(mistake, call, call._replace(arguments=tuple(a for a in call.arguments if a is not part)))
    for call in case.calls("paths", "cuts"):
        for members in call.arguments if 1 < len(call.arguments) <= _MOST_LEFT_OUT else ():
            mistake = told("set left out", f"This is what comes out if one of the minimal {call.word} is left out.")
            others = tuple(a for a in call.arguments if a is not members)
            yield Misreading(mistake, call, call._replace(arguments=others))
