"""The answer to any numerical question, against one of the spec's numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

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
from reldsl.evaluator.vocabulary.question import as_call, parse_question
from reldsl.language import tree

_POINTS = 33
_MOST_CURVES = 7
_IN_TIME = ("mttf", "reliable_life", "mean_residual_life")


def against_panel(subjects: Sequence[Subject], options: Options, question: str, name: str) -> Panel:
    call = as_call(parse_question(question))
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
            options.sweeps[key] = others, _curves(subject.model, call, name if subject in having else "", x)
        curves = options.sweeps[key][1]
        own_colour = COLOURS.get(call.word, INK if call.word in _IN_TIME else BLUE)
        for place, (part, y) in enumerate(curves.items()):
            colour, dashes = (subject._replace(place=place) if part else subject).look(own_colour)
            dashes = subject.look(own_colour)[1] if part and len(subjects) > 1 else dashes
            label = subject.named(part) if part else subject.label
            marks.append(Curve(x, y, label, colour, dashes, width=1.2 if number.is_whole else 2.0))
            marks += [Points(x, y, colour=colour, size=4)] if number.is_whole else []
        if subject in having:
            marks += _present_value(subject.model, call, name, list(curves))
    label = _label(call, options)
    spare = 0.03 * (span[1] - span[0]) if number.is_whole and not log else 0
    x_axis = Axis(name, (span[0] - spare, span[1] + spare), log=log, whole=number.is_whole)
    return Panel(x_axis, Axis(label, from_zero=call.word in _IN_TIME, log="y" in options.log), marks)


def has_number(model: Model, name: str) -> bool:
    try:
        model.evaluation.check_can_be_given(name)
    except SpecError:
        return False
    return True


def _curves(model: Model, call: tree.Call, name: str, x: Any) -> dict[str, list[float]]:
    """The answers at each value, with a gap wherever the value makes the spec invalid."""
    answers, errors = [], []
    for value in x:
        try:
            model = model.given(**{name: float(f"{value:.12g}")}) if name else model
            answers.append(_numbers(model.ask(call), call))
        except LimitError:
            raise
        except SpecError as error:
            answers.append({})
            errors.append(error)
    if len(errors) == len(x):
        raise errors[len(errors) // 2]
    parts = list(dict.fromkeys(part for answer in answers for part in answer))[:_MOST_CURVES]
    return {part: [answer.get(part, np.nan) for answer in answers] for part in parts}


def _numbers(answer: Any, call: tree.Call) -> Mapping[str, float]:
    """The one number or the several in an answer, each with a label."""
    if isinstance(answer, float | int):
        return {"": float(min(answer, 1e308)) if answer < np.inf else np.inf}
    if isinstance(answer, Bounds) and np.isscalar(answer.lower):
        return {"lower bound": answer.lower, "upper bound": answer.upper}
    if isinstance(answer, dict) and all(np.isscalar(value) for value in answer.values()):
        return {shortened(name): value for name, value in answer.items()}
    if isinstance(answer, np.ndarray) and isinstance(
        times := getattr(call.arguments[0], "value", call.arguments[0]), tree.List
    ):
        return {f"t = {time.span.text}": value for time, value in zip(times.items, answer, strict=True)}
    raise SpecError(f"The answer to `{call.span.text}` is not a number, so it has no curve. Try `reliability`.")


def _present_value(model: Model, call: tree.Call, name: str, parts: list[str]) -> list[Mark]:
    try:
        value = float(model.evaluation.values.known_number(tree.Name(name, call.span)))
        numbers = _numbers(model.ask(call), call)
    except SpecError:
        return []  # The name is a symbol.
    return [Points([value] * len(parts), [numbers.get(part, np.nan) for part in parts], size=7)]


def _label(call: tree.Call, options: Options) -> str:
    text = shortened(call.span.text, 30)
    if call.word in _IN_TIME:
        return options.in_units("MTTF" if call.word == "mttf" else text)
    label = text.capitalize() if text.isalpha() else text
    return MEASURES[call.word].in_units(options, label) if call.word in MEASURES else label
