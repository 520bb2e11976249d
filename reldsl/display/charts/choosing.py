"""Which panels a word asks for, and which a spec gets when it asks for none."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from reldsl.display.charts import of_life_data, of_quantities, of_structure, over_time
from reldsl.display.charts.against_number import against_panel, has_number
from reldsl.display.charts.of_quantities import MOST_COMPARED, declared
from reldsl.display.charts.over_range import expression_panel, range_panel
from reldsl.display.charts.over_time import MEASURES, Timeline, has_lifetime
from reldsl.display.charts.panels import Panel
from reldsl.display.charts.request import Options, Subject, compared
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.model import Model
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import (
    OPTIMA,
    QUESTIONS,
    Question,
    is_about_a_system,
    parse_question,
    subject_of,
)
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.evaluator.vocabulary.word import is_function, question_at
from reldsl.evaluator.words.fit import Fit
from reldsl.evaluator.words.loads import Cascade, StressStrength
from reldsl.language import tree
from reldsl.language.tree import TIME

FOUR_CURVES = ("reliability", "unreliability", "density", "hazard")
LETTERS = dict(zip("RFfhHA", [*FOUR_CURVES, "cumulative_hazard", "availability"], strict=True))
_USUAL_IMPORTANCE = ("birnbaum", "criticality", "fussell_vesely")
_QUANTITIES = {"counts": Kind.COUNT, "distributions": Kind.DISTRIBUTION}
_MOST_PANELS = 12
_MOST_BOUNDED_COMPONENTS = 40


class _Asked:
    """One word of a plot, with any arguments, and everything else that its chart needs."""

    def __init__(self, call: tree.Call, timeline: Timeline, is_against_p: bool) -> None:
        if of := subject_of(call):
            call = call._replace(arguments=tuple(a for a in call.arguments if getattr(a, "parameter", "") != OF))
            timeline = Timeline([subject.about(of) for subject in timeline.subjects], timeline.options)
        self.call, self.word, self.timeline = call, call.word, timeline
        self.subjects, self.options = timeline.subjects, timeline.options
        # With `against="p"`, even a system of lifetimes is drawn as a structure.
        self.is_timed = not is_against_p and any(map(has_lifetime, self.subjects))

    def arguments(self) -> list[dict[str, Any]]:
        """For each model, what was written in the brackets. A `t` that has no value stands for the time axis."""
        entry = QUESTIONS.get(self.word, QUESTIONS["hazard"])
        written = entry.bind(self.call)
        return [
            {
                name: entry.parameters[name](subject.evaluation.values, _read(subject, expression, entry, name), name)
                for name, expression in written.items()
                if expression.span.text != "t" or "t" in subject.evaluation.values.named
            }
            for subject in self.subjects
        ]


def _read(subject: Subject, argument: tree.Expression, entry: Question, name: str) -> tree.Expression:
    """In `reliability(mttf)`, the argument is a question too."""
    return (
        argument
        if name in entry.choices
        else tree.children(subject.evaluation.read(tree.List((argument,), argument.span)))[0]
    )


def _measure(asked: _Asked) -> list[Panel]:
    if not asked.is_timed and asked.word.endswith("reliability"):
        fails = asked.word == "unreliability"
        return [of_structure.against_p_panel(asked.subjects, asked.options, bounds=False, fails=fails)]
    arguments = asked.arguments()
    ages = [given.get("age") for given in arguments]
    if any(isinstance(age, list) for age in ages):
        raise SpecError("A curve starts from one age. Write, for example, `reliability(age=50)`.")
    return [over_time.measure_panel(asked.timeline, asked.word, ages, [given.get("t") for given in arguments])]


def _bounds(asked: _Asked) -> list[Panel]:
    if asked.is_timed:
        return [over_time.bounds_panel(asked.timeline)]
    return [of_structure.against_p_panel(asked.subjects, asked.options, bounds=True)]


def _importance(asked: _Asked) -> list[Panel]:
    arguments = asked.arguments()
    chosen = [arguments[0]["measure"].lower()] if "measure" in arguments[0] else _USUAL_IMPORTANCE
    times = [given.get("t") for given in arguments]
    return of_structure.importance_panels(asked.subjects, asked.options, [(measure, times) for measure in chosen])


def _envelope(asked: _Asked) -> list[Panel]:
    return [over_time.envelope_panel(asked.subjects, asked.options, asked.word, asked.arguments())]


def _life_data(asked: _Asked) -> list[Panel]:
    return of_life_data.fit_panels(asked.subjects, asked.word, asked.options)


CHARTS: dict[str, Callable[[_Asked], list[Panel]]] = {
    **dict.fromkeys(MEASURES, _measure),
    "availability": lambda asked: [over_time.availability_panel(asked.subjects, asked.options)],
    "unavailability": lambda asked: [over_time.availability_panel(asked.subjects, asked.options, is_down=True)],
    "bounds": _bounds,
    "polynomial": lambda asked: [of_structure.against_p_panel(asked.subjects, asked.options, bounds=False)],
    "ifr_bounds": _envelope,
    "ifra_bounds": _envelope,
    "importance": _importance,
    "signature": lambda asked: [of_structure.signature_panel(asked.subjects, asked.options)],
    **dict.fromkeys(of_life_data.DATA_CHARTS, _life_data),
    "overlap": lambda asked: of_quantities.overlap_panels(asked.subjects, asked.options),
    "counts": lambda asked: [of_quantities.quantities_panel(asked.subjects, asked.options, Kind.COUNT)],
    "distributions": lambda asked: [of_quantities.quantities_panel(asked.subjects, asked.options, Kind.DISTRIBUTION)],
}


def panels_for(subjects: Sequence[Subject], what: Sequence[str], options: Options) -> list[Panel]:
    options.take_unit_from(subjects)
    whole = Timeline(subjects, options)
    if len(subjects) == 1 and "distributions" not in what:  # That chart shows each of them already.
        subjects = _each_lifetime(subjects[0])
    timeline = Timeline(subjects, options)
    panels = [panel for text in what or usual_charts(subjects, options) for panel in _panels(text, timeline, whole)]
    return finished(panels, options)


def finished(panels: list[Panel], options: Options) -> list[Panel]:
    """The panels, with the options that apply to every kind of chart."""
    if len(panels) > _MOST_PANELS:
        raise SpecError(f"That makes {len(panels)} panels, and a plot has room for {_MOST_PANELS}. Ask for fewer.")
    for panel in panels:
        panel.y = replace(panel.y, limits=options.ylim) if options.ylim else panel.y
    panels[0].title = options.title or panels[0].title
    return panels


def _panels(text: str, timeline: Timeline, whole: Timeline) -> list[Panel]:
    """`whole` has the models as they were given, and `timeline` the systems in them."""
    if not isinstance(text, str):
        raise SpecError('Say what to plot in words, as in `plot("hazard")`. For a range, write `over=(0, 500)`.')
    subjects, options = timeline.subjects, timeline.options
    question, _, against = (part.strip() for part in text.partition(" against "))
    against = against or options.against
    for kind in (Kind.COUNT, Kind.DISTRIBUTION):
        if question not in CHARTS and question not in LETTERS and question in declared(subjects[0], kind):
            return [of_quantities.quantities_panel(subjects, options, kind, question)]
    evaluation = subjects[0].evaluation
    if not (against and question in evaluation.names.answers):
        question = LETTERS.get(question, question)
    if question.lower() in of_structure.IMPORTANCE_NAMES:
        question = f"importance({question})"
    if against and (against not in ("p", "t") or any(has_number(subject.model, against) for subject in subjects)):
        calls = evaluation.questions_behind([evaluation.read(question)])
        is_of_each = any(is_about_a_system(call.word) and not subject_of(call) for call in calls)
        return [against_panel(subjects if is_of_each else whole.subjects, options, question, against)]
    call = parse_question(question)
    if isinstance(call, tree.Name) and (call.name.lower() in CHARTS or not evaluation.values.has(call.name)):
        call = tree.Call(call.name.lower(), (), call.span)
    if isinstance(call, tree.Call) and call.word in CHARTS:
        asked = _Asked(call, whole if subject_of(call) else timeline, against == "p")
        return CHARTS[call.word](asked)
    if isinstance(call, tree.Call) and not (question_at(call) or is_function(call)):
        raise _no_such_chart(call.word)
    expression = evaluation.values.followed(evaluation.read(call))
    if isinstance(expression, tree.Call) and (entry := question_at(expression)) and entry.many:
        return [range_panel(whole.subjects, options, expression)]
    if TIME in evaluation.rests_on(expression):
        return [expression_panel(timeline, whole.subjects, question)]
    raise _no_such_chart(getattr(call, "word", question), isinstance(call, tree.Name))


def _no_such_chart(word: str, is_named: bool = False) -> SpecError:
    if word in QUESTIONS or not word.isidentifier() or is_named:
        return SpecError(f'`{word}` has no curve of its own. Plot it against a number of the spec: `against="n"`.')
    advice = did_you_mean(word, CHARTS) or f" Choose {listed(CHARTS, 'or', most=30)}."
    return SpecError(f"`{word}` is not a plot.{advice}")


def usual_charts(subjects: Sequence[Subject], options: Options) -> Sequence[str]:
    subject = subjects[0]
    evaluation = subject.evaluation
    asked = {question.word for question in evaluation.questions if isinstance(question, tree.Call)}
    if options.against not in ("", "p", "t") or has_number(subject.model, options.against):
        return [numerical_question(subject)]
    calls = evaluation.questions_behind([*evaluation.questions, *evaluation.named_answers])
    if along := along_a_range(subject):
        return [along]
    if others := compared(subject.model):
        return usual_charts([Subject(name, model) for name, model in others.items()], options)
    if envelopes := [word for word in ("ifr_bounds", "ifra_bounds") if word in asked]:
        return envelopes
    quantities = [word for word, kind in _QUANTITIES.items() if declared(subject, kind)]
    if quantities and (not has_system(subject) or asked == {"probability"}):
        return quantities
    system = evaluation.system
    laws = system.component_laws
    if options.against == "p":
        return ["polynomial"]
    if any(other.evaluation.system.is_repairable for other in subjects):
        is_down = "unavailability" in {call.word for call in calls} and "availability" not in asked
        return ["unavailability" if is_down else "availability"]
    if len(subjects) == 1 and subject.laws_of(Fit):
        return "reliability", "hazard", "kaplan_meier", "probability_plot"
    if any(map(has_lifetime, subjects)):
        return FOUR_CURVES
    if len(laws) == 1 and isinstance(laws[0], StressStrength | Cascade):
        return ["overlap"]
    if "importance" in asked or (system.top.is_gate and len(laws) > 1 and not system.unknown):
        return ["importance" if len(laws) <= _MOST_BOUNDED_COMPONENTS else "criticality"]
    if "signature" in asked:
        return ["signature"]
    return ["bounds" if len(subjects) == 1 and 1 < len(laws) <= _MOST_BOUNDED_COMPONENTS else "polynomial"]


def along_a_range(subject: Subject) -> str:
    """The spec's first optimum that one curve can show; or its first integral, if it has nothing else to draw."""
    evaluation = subject.evaluation
    for call in evaluation.questions_behind([*evaluation.questions, *evaluation.named_answers]):
        ranges = [argument for argument in call.arguments if isinstance(argument, tree.Range)]
        has_a_curve = len(ranges) == 1 or not all(over.is_whole for over in ranges)
        if (call.word in OPTIMA and has_a_curve) or (call.word == "integral" and not evaluation.has_components):
            return call.span.text
    return ""


def numerical_question(subject: Subject) -> str:
    """The spec's first question that one number answers, or else the usual one for its kind of system."""
    evaluation = subject.evaluation
    for question in [*evaluation.questions, *evaluation.named_answers]:
        entry = question_at(evaluation.values.followed(question))
        if entry is None or (entry.gives == "number" and not entry.sort.is_count and entry.name != "solve"):
            return question.span.text
    if evaluation.system.is_timed:
        return "availability" if evaluation.system.is_repairable else "mttf"
    return "unreliability" if evaluation.system.top.is_gate else "reliability"


def has_system(subject: Subject) -> bool:
    try:
        subject.evaluation.system  # noqa: B018
    except SpecError:
        return False
    return True


def _each_lifetime(subject: Subject) -> list[Subject]:
    """A spec that declares several lifetimes and joins none of them is a comparison of those."""
    if others := compared(subject.model):
        return [Subject(name, model, place) for place, (name, model) in enumerate(others.items())][:MOST_COMPARED]
    names = subject.evaluation.names
    unused = [name for name in declared(subject, Kind.DISTRIBUTION) if name not in names.used]
    is_about_more = subject.evaluation.has_system or names.bare or any(subject.asks("probability"))
    if is_about_more or not 2 <= len(unused) <= MOST_COMPARED:
        return [subject]
    written = {use.name: use for name in unused for use in names.declarations[name].names}
    return [
        Subject(name, Model(subject.evaluation.with_system(written[name])), place) for place, name in enumerate(unused)
    ]
