"""The table of words. Checks, suggestions, sliders, `reldsl words` and the reference page all follow from it."""

from collections.abc import Callable, Sequence
from dataclasses import MISSING, dataclass, fields
from typing import Annotated, Any, TypeVar, dataclass_transform, get_args, get_origin

from reldsl.evaluator.arithmetic.functions import WRITTEN
from reldsl.evaluator.vocabulary import parameters as takes
from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.evaluator.vocabulary.parameters import Parameter
from reldsl.evaluator.vocabulary.question import QUESTIONS, Question
from reldsl.evaluator.vocabulary.signatures import Signature
from reldsl.language import tree
from reldsl.structure.blocks import Block, Network

SomeLaw = TypeVar("SomeLaw", bound=type[Law])


@dataclass(frozen=True, kw_only=True)
class Word(Signature):
    kind: Kind = Kind.SUBSYSTEM
    holds_blocks: bool = True
    binds: str = ""  # a name that is the word's own inside its brackets

    def expressions_in(self, call: tree.Call) -> Sequence[tree.Expression]:
        """The arguments in which a name is one of the spec's."""
        if not self.choices:
            return call.arguments
        places = zip(call.arguments, self.places(call), strict=True)
        return [argument for argument, name in places if name not in self.choices]


@dataclass(frozen=True, kw_only=True)
class Joining(Word):
    """A word that joins parts into a block of the structure. With `sets`, each set of its parts is such a block."""

    block: Callable[..., Block]
    sets: Callable[..., Block] | None = None
    is_gate: bool = False

    def expressions_in(self, call: tree.Call) -> Sequence[tree.Expression]:
        if self.block is not Network:
            return call.arguments
        return [a.value if type(a) is tree.Pair else a for a in call.arguments if type(a) is not tree.Named]


WORDS: dict[str, Word] = {}
LAWS: dict[str, type[Law]] = {}  # of each word that does not join parts


def question_at(node: tree.Expression) -> Question | None:
    """`hazard` is a word too. As a question it has a named argument, which `specs/wording.py` sees to."""
    if not isinstance(node, tree.Call) or node.word not in QUESTIONS:
        return None
    entry = QUESTIONS[node.word]
    named = [argument.parameter for argument in node.arguments if isinstance(argument, tree.Named)]
    return entry if node.word not in WORDS or entry.parameters.keys() & named else None


def is_function(node: tree.Expression) -> bool:
    """`gamma` is a word too, unless it has one unnamed argument."""
    if not isinstance(node, tree.Call) or node.word not in WRITTEN:
        return False
    return node.word not in WORDS or (len(node.arguments) == 1 and not isinstance(node.arguments[0], tree.Named))


def word_at(node: tree.Expression) -> Word | None:
    if not isinstance(node, tree.Call) or node.word not in WORDS:
        return None
    return None if question_at(node) or is_function(node) else WORDS[node.word]


def joining(node: tree.Expression) -> Joining | None:
    return found if isinstance(found := word_at(node), Joining) else None


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
def word(*examples: str, **signature: Any) -> Callable[[SomeLaw], SomeLaw]:
    """Enter a law in the table. Its docstring is the word's meaning, and its fields are the word's parameters.

    The type of a field says how it is read. `signature` has any of `leading`, `many`, `one_of`, `choices` and `binds`.
    """

    def enter(law: SomeLaw) -> SomeLaw:
        own = fields(dataclass(frozen=True, eq=False, repr=False, kw_only=True)(law))[len(fields(Law)) :]
        law.name, law.takes = examples[0].partition("(")[0], tuple(field.name for field in own)
        parameters = {field.name: _reader(field.type) for field in own}
        LAWS[law.name] = law
        WORDS[law.name] = Word(
            name=law.name,
            meaning=law.__doc__ or "",
            examples=examples,
            kind=law.kind,
            parameters=parameters,
            required=tuple(field.name for field in own if field.default is MISSING),
            holds_blocks=takes.members in parameters.values(),
            **signature,
        )
        return law

    return enter


def _reader(annotation: Any) -> Parameter:
    """That of `Positive`, say, or of `Positive | None`."""
    return get_args(annotation)[1] if get_origin(annotation) is Annotated else _reader(get_args(annotation)[0])
