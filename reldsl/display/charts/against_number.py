"""The answer to any numerical question, against one of the spec's numbers."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from reldsl.display.charts.adjustable import adjustable_number
from reldsl.display.charts.over_time import MEASURES
from reldsl.display.charts.panels import Axis, Curve, Mark, Panel, Points
from reldsl.display.charts.ranges import sample_points
from reldsl.display.charts.request import Options, Subject, shortened
from reldsl.display.style import BLUE, COLOURS, INK
from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.model import Model
from reldsl.evaluator.questions.answers import Bounds
from reldsl.evaluator.questions.sorts import sort_of, unit_of, unit_of_name
from reldsl.evaluator.specs.wording import bound_in
from reldsl.evaluator.vocabulary.parameters import TIME
from reldsl.language import tree
from reldsl.language.rewriting import nodes_in

_POINTS = 33
_MOST_CURVES = 7


def against_panel(subjects: Sequence[Subject], options: Options, question: str, name: str) -> Panel:
    evaluation = subjects[0].evaluation
    asked = evaluation.read(question)
    word, unit = getattr(asked, "word", ""), unit_of(evaluation, asked)
    is_a_time = sort_of(evaluation, asked).power == TIME
    having = [subject for subject in subjects if has_number(subject.model, name)] or subjects
    number = adjustable_number(having[0].model, name)
    span = options.over or options.held.setdefault(f"against {name}", (number.low, number.high))
    log = "x" in options.log or (number.is_wide and not options.over and span[0] > 0)
    if log and span[0] <= 0:
        raise SpecError("A logarithmic axis cannot reach 0. Give a positive range, as in `over=(0.01, 1)`.")
    x = sample_points(span, log, [], _POINTS)
    x = np.unique(np.round(x)) if number.is_whole else x
    marks: list[Mark] = []
    for subject in subjects:
        # The curve stays as it is while its own slider moves along it.
        key, others = (subject.label, question, name), {**subject.evaluation.values.given, name: None}
        if options.sweeps.get(key, (None,))[0] != others:
            options.sweeps[key] = others, _curves(subject.model, asked, name if subject in having else "", x)
        curves = options.sweeps[key][1]
        own_colour = COLOURS.get(word, INK if is_a_time else BLUE)
        for place, (part, y) in enumerate(curves.items()):
            colour, dashes = (subject._replace(place=place) if part else subject).look(own_colour)
            dashes = subject.look(own_colour)[1] if part and len(subjects) > 1 else dashes
            label = subject.named(part) if part else subject.label
            marks.append(Curve(x, y, label, colour, dashes, width=1.2 if number.is_whole else 2.0))
            marks += [Points(x, y, colour=colour, size=4)] if number.is_whole else []
        if subject in having:
            marks += _present_value(subject.model, asked, name, list(curves))
    label = _label(asked, options, unit, is_a_time)
    spare = 0.03 * (span[1] - span[0]) if number.is_whole and not log else 0
    own = unit_of_name(having[0].evaluation, tree.Name(name, asked.span), [asked])
    x_axis = Axis(
        f"{name} ({own})" if own else name, (span[0] - spare, span[1] + spare), log=log, whole=number.is_whole
    )
    return Panel(x_axis, Axis(label, from_zero=is_a_time, log="y" in options.log), marks)


def has_number(model: Model, name: str) -> bool:
    try:
        model.evaluation.check_can_be_given(name)
    except SpecError:
        return False
    return True


def _curves(model: Model, asked: tree.Expression, name: str, x: Any) -> dict[str, list[float]]:
    """The answers at each value, with a gap wherever the value makes the spec invalid."""
    answers, errors = [], []
    for value in x:
        try:
            model = model.given(**{name: float(f"{value:.12g}")}) if name else model
            answers.append(_numbers(model.ask(asked), asked))
        except LimitError:
            raise
        except SpecError as error:
            answers.append({})
            errors.append(error)
    if len(errors) == len(x):
        raise errors[len(errors) // 2]
    parts = list(dict.fromkeys(part for answer in answers for part in answer))[:_MOST_CURVES]
    return {part: [answer.get(part, np.nan) for answer in answers] for part in parts}


def _numbers(answer: Any, asked: tree.Expression) -> Mapping[str, float]:
    """The one number or the several in an answer, each with a label."""
    if isinstance(answer, float | int):
        return {"": float(min(answer, 1e308)) if answer < np.inf else np.inf}
    if isinstance(answer, Bounds) and np.isscalar(answer.lower):
        return {"lower bound": answer.lower, "upper bound": answer.upper}
    if isinstance(answer, dict) and all(np.isscalar(value) for value in answer.values()):
        return {shortened(name): value for name, value in answer.items()}
    if isinstance(answer, np.ndarray | list) and all(isinstance(item, float | int) for item in answer):
        written = next((node for node in nodes_in([asked]) if isinstance(node, tree.List | tree.Range)), None)
        if isinstance(written, tree.List) and len(written.items) == len(answer):
            prefix = "t = " * isinstance(answer, np.ndarray)
            return {prefix + shortened(x.span.text): value for x, value in zip(written.items, answer, strict=True)}
        if isinstance(written, tree.Range):
            return dict(zip(bound_in(cast(tree.Call, asked)), answer, strict=False))
    raise SpecError(f"The answer to `{asked.span.text}` is not a number, so it has no curve. Try `reliability`.")


def _present_value(model: Model, asked: tree.Expression, name: str, parts: list[str]) -> list[Mark]:
    try:
        value = float(model.evaluation.values.known_number(tree.Name(name, asked.span)))
        numbers = _numbers(model.ask(asked), asked)
    except SpecError:
        return []  # The name is a symbol.
    return [Points([value] * len(parts), [numbers.get(part, np.nan) for part in parts], size=7)]


def _label(asked: tree.Expression, options: Options, unit: str, is_a_time: bool) -> str:
    asked = asked.asked if isinstance(asked, tree.Converted) else asked
    text, word = shortened(asked.span.text, 30), getattr(asked, "word", "")
    label = "MTTF" if text.lower() == "mttf" else text.capitalize() if word and text.isalpha() else text
    if unit:
        return f"{label} ({unit})"
    if is_a_time:
        return options.in_units(label)
    return MEASURES[word].in_units(options, label) if word in MEASURES else label
