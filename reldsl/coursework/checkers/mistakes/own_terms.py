"""The usual mistakes, told with the names and the given numbers of one problem."""

from reldsl.coursework.checkers.mistakes import usual
from reldsl.coursework.checkers.mistakes.case import Case, named, told
from reldsl.coursework.checkers.mistakes.probe import Slip
from reldsl.coursework.checkers.result import Mistake
from reldsl.errors import listed
from reldsl.evaluator.words.distributions import Exponential, Weibull
from reldsl.language import tree

_WANTED = {
    "reliability": "Here the chance that the system works[ through time {0}] is wanted.",
    "unreliability": "Here the chance that the system fails[ by time {0}] is wanted.",
    "availability": "Here the chance that the system is up[ at time {0}] is wanted.",
    "unavailability": "Here the chance that the system is down[ at time {0}] is wanted.",
}


def in_own_terms(case: Case, slip: Slip) -> Mistake:
    mistake = slip.mistake
    more, *terms = _detail(case, mistake)
    return mistake._replace(advice=f"{mistake.advice} {told('', more, *terms).advice}".strip())


def _detail(case: Case, mistake: Mistake) -> tuple[str, ...]:
    """A sentence to add, and its terms."""
    name = case.request.name
    if mistake == usual.COMPLEMENT and name in _WANTED and case.model.evaluation.has_components:
        return _WANTED[name], case.argument("t")
    if mistake == usual.COMPLEMENT and name == "reliable_life":
        return "[Here a share of {0} must still work.]", case.argument("level")
    if mistake == usual.AGE_IGNORED:
        return "[Here it has reached the age of {0}.]", case.argument("t" if name == "mean_residual_life" else "age")
    if mistake == usual.SHARED:
        shared = sorted(filter(None, usual.shared_names(case.problem.source.model)))
        return f"[Here {{0}} {'serve' if shared[1:] else 'serves'} in more than one place.]", listed(shared, most=4)
    if mistake == usual.EXACTLY_K:
        return "[Here k is {0}.]", _only([case.figure(call.arguments[0]) for call in case.calls("kofn", "vote_gate")])
    if mistake in (usual.RATE_FOR_MEAN, usual.WEIBULL):
        calls = case.calls(Weibull.name if mistake == usual.WEIBULL else Exponential.name)
        return "[Here {0}.]", _only([_parameter(case, call) for call in calls])
    return ("",)


def _parameter(case: Case, call: tree.Call) -> str:
    figures = {name: case.figure(value) for name, value in named(call).items() if name not in ("shape", "location")}
    return _only([f"{figure} is the {name}" for name, figure in figures.items() if figure])


def _only(terms: list[str]) -> str:
    return terms[0] if len(set(terms)) == 1 else ""
