"""What `reldsl check` tells the author of an exercise."""

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from reldsl import files
from reldsl.coursework.checkers.marking import checker_for
from reldsl.coursework.checkers.problem import Problem, Source
from reldsl.coursework.exercises.choices import Unsettled
from reldsl.coursework.exercises.exercise import Exercise, find_exercise
from reldsl.coursework.exercises.exercise_file import in_field
from reldsl.coursework.exercises.samples import Sampler
from reldsl.coursework.exercises.variation import Variant, described, size_of, value_at
from reldsl.coursework.exercises.vetting import LEAST_TRIED, THE_AUTHORS, Collision, collisions, tried_in_full
from reldsl.coursework.readers.choice_reader import LETTERS, choice_named
from reldsl.coursework.readers.structure_reader import base_name
from reldsl.coursework.readers.units import same_unit
from reldsl.errors import Span, SpecError
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import parse_question
from reldsl.language import tree
from reldsl.language.rewriting import everywhere, with_statements
from reldsl.limits import MAX_TEXT_BYTES

_EXACTLY = Decimal("1e-9")


def check_exercise(path: str | os.PathLike[str]) -> list[str]:
    """The warnings about an exercise file. Anything that would stop it from being marked raises `SpecError`."""
    exercise = find_exercise(path)
    for part in exercise.parts:
        if part.kind == "formula":
            # The checker needs no closed form, but the student does.
            problem = exercise.checker(part.id).problem
            with in_field(exercise.path, f"part `{part.id}`, `ask`"):
                problem.model.ask(problem.ask)
        for place in range(len(exercise.definition.written[part.id].mistake)):
            exercise.checker(part.id, place)
    collisions(exercise)
    check_pictures(exercise)
    warnings = [*_about_variants(exercise), *_about_specs(exercise), *_about_choices(exercise), *_about_units(exercise)]
    if files.encoding_of(files.read_bytes(exercise.path, MAX_TEXT_BYTES)) == "cp1252":
        warnings.append("its encoding: it is not UTF-8, so it was read as Windows-1252. To be sure, save it as UTF-8.")
    return [f"{exercise.path.name}, {warning}" for warning in warnings]


def check_pictures(exercise: Exercise) -> None:
    """Marking needs no picture, so a missing one stops only the setting of an exercise."""
    for field, address in exercise.definition.pictures():
        with in_field(exercise.path, field):
            exercise.picture(exercise.filled(address))


def _listed(variants: list[dict]) -> str:
    return "; ".join(map(described, variants[:3])) + (f"; and {len(variants) - 3} more" if len(variants) > 3 else "")


def _trial_variants(exercise: Exercise) -> list[Variant]:
    """A sample, and each end of each range, where trouble is likeliest."""
    variants = exercise.variants(LEAST_TRIED)
    for name, varied in exercise.definition.varied.items():
        for end in () if isinstance(varied, Sampler) else (value_at(varied, 0), value_at(varied, size_of(varied) - 1)):
            if all(variant[name] != end for variant in variants):
                variants.append(variants[0] | {name: end})
    return variants


def _about_variants(exercise: Exercise) -> Iterator[str]:
    good: list[Variant] = []
    bad: list[Variant] = []
    unsettled: list[Variant] = []
    landing: dict[Collision, list[Variant]] = defaultdict(list)
    for variant in _trial_variants(exercise):
        try:
            for collision in tried_in_full(exercise.with_values(variant)):
                landing[collision].append(variant)
            good.append(variant)
        except Unsettled:
            unsettled.append(variant)
        except SpecError:
            bad.append(variant)
    # A combination with no answer is dropped. A value that has none, even among the spec's own, is a mistake.
    for name, value in [item for variant in bad for item in variant.items()]:
        is_drawn = isinstance(exercise.definition.varied[name], Sampler)
        if not is_drawn and all(variant[name] != value for variant in good + unsettled):
            with suppress(Unsettled):
                collisions(exercise.with_values({name: value}))
    if not good:
        tried_in_full(exercise.with_values([*bad, *unsettled][0]))
    if unsettled:
        yield (
            "`correct_when`: no choice holds, or one is within the tolerance of its boundary, "
            f"with {_listed(unsettled)}. Assignments leave such variants out."
        )
    if bad:
        yield f"`[vary]`: some part has no answer with {_listed(bad)}. Assignments leave such variants out."

    told = set()
    for collision, variants in sorted(landing.items(), key=lambda item: (item[0][:2], -len(item[1]))):
        part, label, way = collision
        if (part, label) not in told and not _is_right_anyway(exercise.with_values(variants[0]), collision):
            told.add((part, label))
            where = f"with {_listed(variants)}. Assignments leave such variants out."
            if len(variants) == len(good):
                where = "whatever the numbers here. Change them, or set a tighter `tolerance`, if that matters."
            whose = "your own" if way == THE_AUTHORS else "a usual"
            yield f"part `{part}`: {whose} mistake ({label}) would pass as right {where}"


def _is_right_anyway(exercise: Exercise, collision: Collision) -> bool:
    """Whether the slip gives the very key with other numbers too, as ignoring the age does for a life with no memory.

    Then it is no mistake in this problem, and no choice of numbers or of tolerance would tell it apart.
    """
    problem = exercise.checker(collision.part).problem
    with suppress(SpecError):
        variant = {name: _nudged(value, 0) for name, value in problem.variant.items()}
        source = Source(with_statements(problem.source.spec, everywhere(_with_other_numbers)))
        passing = checker_for(Problem(source, problem.ask, variant, _EXACTLY)).slips_that_pass()
        return any((slip.mistake.label, slip.way) == collision[1:] for slip in passing)
    return False


def _with_other_numbers(node: tree.Expression) -> tree.Expression:
    if isinstance(node, tree.Named) and node.parameter in ("rate", "mean", "scale", "coefficient"):
        factor = tree.Number(_nudged(Decimal("0.9"), node.span.start), node.span)
        return node._replace(value=tree.Product((("*", node.value), ("*", factor)), node.span))
    return node._replace(value=_nudged(node.value, node.span.start)) if isinstance(node, tree.Number) else node


def _nudged(number: Decimal, place: int) -> Decimal:
    """Only what may be a probability moves, each by an amount of its own. Counts must stay whole."""
    return number * (1 - Decimal(1) / (11 + place % 37)) if 0 < number < 1 else number


def _about_specs(exercise: Exercise) -> Iterator[str]:
    definition = exercise.definition
    for source in dict.fromkeys(definition.sources.values()):
        parts = [part for id, part in definition.written.items() if definition.sources.get(id) is source]
        asks = [parse_question(part.ask) for part in parts if part.ask]
        asks += [side for part in parts for each in definition.conditions.get(part.id, ()) for side in each.sides]
        yield from (f"`spec`: {warning}" for warning in source.model.evaluation.warnings(asks))
    for part in exercise.parts:
        request = exercise.checker(part.id).problem.request if part.is_computed else None
        uses_names = part.kind in ("sets", "importance") or (request and request[:2] == ("formula", {}))
        if uses_names or part.kind == "structure":
            with suppress(SpecError):
                evaluation = definition.sources[part.id].model.evaluation
                unnamed = [c for c in evaluation.system.structure.components if base_name(c.name) == "_"]
                if any(uses_names or evaluation.system.laws[c].kind is not Kind.SUBSYSTEM for c in unnamed):
                    yield f"part `{part.id}`: the answer needs names, but the spec has a component with none. Name it."
    shown = exercise.placeholders()
    for name in dict.fromkeys([*definition.varied, *shown]):
        values = owner.model.evaluation.values if (owner := definition.source_of(name)) else None
        written = values.meaning(tree.Name(name, Span("", 0, 0))) if values else None
        if values and isinstance(written, tree.Measured) and values.is_converted(written):
            unit = values.names.clock.unit(written.unit.power)
            yield (
                f"`spec`: `{name}` is written as `{written.span.text}`, but texts and `[vary]` have it in the spec's "
                f"unit, {unit}. To keep the other, declare the bare number, and multiply it by that unit."
            )
    for name in definition.varied:
        varied = definition.varied[name]
        others = [exercise.with_values({name: value_at(varied, i)}) for i in (0, size_of(varied) - 1)]
        with suppress(SpecError):
            if name not in shown and all(other.placeholders() == shown for other in others):
                yield f"`[vary]`: `{name}` varies, but no text shows it. Write `{{{{{name}}}}}` where it is stated."


def _about_units(exercise: Exercise) -> Iterator[str]:
    for part in exercise.parts:
        if exercise.definition.written[part.id].unit:
            problem = exercise.checker(part.id).problem
            if problem.own_unit and not same_unit(problem.own_unit, problem.written_unit):
                yield (
                    f"part `{part.id}`: `unit` is `{problem.written_unit}`, but the key is in `{problem.own_unit}`. "
                    'Correct `unit`, or convert the key, as in `ask = "mttf in years"`.'
                )


def _about_choices(exercise: Exercise) -> Iterator[str]:
    for part in exercise.parts:
        written = exercise.definition.written[part.id]
        if written.correct and exercise.definition.varied and not written.fixed:
            yield (
                f"part `{part.id}`: the numbers vary, but `correct` is fixed, so it may be wrong for some students. "
                "Give `correct_when` in its place; or, if the answer never changes, add `fixed = true`."
            )
        for i, choice in enumerate(part.choices):
            if len(choice) == 1 and choice.lower() in LETTERS[: len(part.choices)].replace(LETTERS[i], ""):
                yield f"part `{part.id}`: the choice `{choice}` looks like the letter of another. Reword or reorder it."
        for text in written.correct or ():
            if choice_named(text, part.choices) is None:
                letter = LETTERS[int(text) - 1]
                yield f'part `{part.id}`: `correct = {text}` is counted from 1. To be plain, write "{letter}".'
