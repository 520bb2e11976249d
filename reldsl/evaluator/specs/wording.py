"""Which words of an expression are questions. A name of the spec wins, and `hazard` goes by where it stands."""

from collections.abc import Callable, Iterable

from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.arithmetic.decimals import CONSTANTS
from reldsl.evaluator.vocabulary.parameters import Numerical, comparison
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.shorthands import SHORTHANDS
from reldsl.evaluator.vocabulary.signatures import OF, Signature
from reldsl.evaluator.vocabulary.suggestions import for_question
from reldsl.evaluator.vocabulary.word import WORDS, Joining, is_function, question_at, word_at
from reldsl.language import tree
from reldsl.language.rewriting import with_children

IsTaken = Callable[[str], bool]  # whether the spec has a name of this spelling

# Standing alone, these are questions even in a spec that has such a name. No word may be added: it would take one away.
ALWAYS_QUESTIONS = frozenset(
    """reliability unreliability density hazard cumulative_hazard mttf reliable_life mean_residual_life minimal_paths
    minimal_cuts count_paths count_cuts bounds structure_function formula polynomial ageing ifr_bounds ifra_bounds
    solve probability importance signature availability""".split()  # noqa: SIM905
)


def as_asked(node: tree.Expression, is_taken: IsTaken) -> tree.Expression:
    """What follows `?`, with each question in it as a call that `question_at` knows."""
    return _Reader(is_taken).read(_alone(node), is_number=True, is_asked=True)


def as_declared(node: tree.Expression, is_taken: IsTaken) -> tree.Expression:
    """The same for a declaration, where a question needs its brackets unless it is inside another."""
    return _Reader(is_taken).read(node, is_number=False, is_asked=False)


def as_goal(goal: tree.Comparison, name: str, is_taken: IsTaken) -> tree.Comparison:
    """The same for the goal of `solve`, whose question comes first unless a plain number does."""
    place, sides = int(isinstance(goal.sides[0], tree.Number)), list(goal.sides)
    sides[place] = _alone(sides[place])
    reader = _Reader(lambda text: text == name or is_taken(text))
    return goal._replace(sides=tuple([reader.read(side, is_number=True, is_asked=True) for side in sides]))


def refuse_other_words(asked: tree.Expression, is_taken: IsTaken, declared: Callable[[], Iterable[str]]) -> None:
    """A lone word must be a question, a function or a name of the spec."""
    match asked:
        case tree.Converted(inner):
            return refuse_other_words(inner, is_taken, declared)
        case tree.Name(name) if not is_taken(name) and name.lower() not in CONSTANTS:
            span, advice = asked.span, did_you_mean(name, declared(), closeness=0.8)
        case tree.Call(name) if not (name in QUESTIONS or is_function(asked) or name in SHORTHANDS):
            span, advice = asked.word_span, ""
        case _:
            return None
    advice = advice or for_question(name.lower(), QUESTIONS) or f" The questions are {listed(QUESTIONS, most=50)}."
    raise SpecError(f"`{span.text}` is not a question.{advice}", span)


def bound_in(call: tree.Call) -> list[str]:
    """The names to which a question gives values of its own."""
    if call.word == "solve":
        given = [getattr(a, "value", a) for a, place in _placed(call, QUESTIONS["solve"]) if place == "name"]
        return [name.name for name in given if isinstance(name, tree.Name)]
    return [argument.variable.name for argument in call.arguments if isinstance(argument, tree.Range)]


def _alone(node: tree.Expression) -> tree.Expression:
    is_question = isinstance(node, tree.Name) and node.name.lower() in ALWAYS_QUESTIONS
    return tree.Call(node.name.lower(), (), node.span) if is_question else node  # type: ignore[union-attr]


def _placed(call: tree.Call, entry: Signature) -> list[tuple[tree.Expression, str]]:
    return list(zip(call.arguments, entry.places(call), strict=True))


class _Reader:
    def __init__(self, is_taken: IsTaken) -> None:
        self.is_taken = is_taken

    def read(self, node: tree.Expression, is_number: bool, is_asked: bool) -> tree.Expression:
        """`is_number` says that neither a block nor a distribution belongs here."""
        match node:
            case tree.Name(name) if is_asked and name.lower() in QUESTIONS and not self.is_taken(name):
                return self.read(tree.Call(name.lower(), (), node.span), True, True)
            case tree.Call(word) if word in QUESTIONS and (is_number or question_at(node)):
                return self._question(node)
            case tree.Call() if entry := word_at(node):
                return self._word(node, entry, is_asked)
            case tree.Copies(number, original):
                return tree.Copies(self.read(number, True, is_asked), self.read(original, False, is_asked), node.span)
        holds_numbers = is_number or not isinstance(node, tree.Argument | tree.Set)
        return with_children(node, lambda inner: self.read(inner, holds_numbers, is_asked))

    def _word(self, call: tree.Call, entry: Signature, is_asked: bool) -> tree.Call:
        arguments = []
        for argument, place in _placed(call, entry):
            is_own = place in entry.choices or (isinstance(entry, Joining) and isinstance(argument, tree.Named))
            is_number = isinstance(entry.parameters.get(place), Numerical)
            arguments.append(argument if is_own else self.read(argument, is_number, is_asked))
        return call._replace(arguments=tuple(arguments))

    def _question(self, call: tree.Call) -> tree.Call:
        entry, bound = QUESTIONS[call.word], bound_in(call)
        if call.word in WORDS and not call.arguments:
            entry.bind_all(call)  # which asks for the time
        inside = _Reader(lambda name: name in bound or self.is_taken(name))
        arguments = []
        for argument, place in _placed(call, entry):
            goal = getattr(argument, "value", argument)
            if place == "goal" and isinstance(goal, tree.Comparison):
                argument = as_goal(goal, "".join(bound), self.is_taken)
            elif place not in entry.choices:
                argument = inside.read(argument, place != OF and entry.parameters.get(place) is not comparison, True)
            if call.word in WORDS and place and not isinstance(argument, tree.Named):
                argument = tree.Named(place, argument, argument.span)
            arguments.append(argument)
        return call._replace(arguments=tuple(arguments))
