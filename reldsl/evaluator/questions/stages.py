"""A system whose counts vary, as a fixed structure of stages. Ten thousand allocations then need few systems built."""

from collections import Counter
from collections.abc import Callable

from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.specs.assembly import Assembler
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.specs.naming import Scope
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.word import joining, word_at
from reldsl.language import tree
from reldsl.structure.blocks import Block, Component, KOfN
from reldsl.structure.structure import Structure

Varies = Callable[[tree.Expression], bool]


def stages_of(
    trial: Evaluation, subject: tree.Expression, varies: Varies, is_of_life: bool
) -> tuple[Structure, list[tree.Expression]] | None:
    """The structure, and what stands at each of its components. Nothing, unless those are independent.

    With repair they are so at any one time, but their lives are not.
    """
    outline = _Outline(trial, varies)
    try:
        if is_of_life and trial.about(subject).system.is_repairable:
            return None
        assembly = outline.run(subject)
    except LimitError:
        raise
    except SpecError:
        return None  # Each point will be tried by itself.
    is_shared = any(count > 1 or name in scope.blocks for (scope, name), count in outline.claimed.items())
    if is_shared or isinstance(assembly.top, Component) or any(varies(x) for x, _ in assembly.whole_numbers.values()):
        return None
    structure = Structure(assembly.top)
    return structure, [assembly.definitions[component] for component in structure.components]


class _Outline(Assembler):
    """It makes one component of each block whose own counts vary."""

    def __init__(self, trial: Evaluation, varies: Varies) -> None:
        super().__init__(trial.values, trial.declared)
        self.varies = varies
        self.claimed: Counter[tuple[Scope, str]] = Counter()  # the names inside those blocks

    def blocks(self, expression: tree.Expression, scope: Scope, name: str = "") -> list[Block]:
        if not (isinstance(expression, tree.Call) and self._is_a_stage(expression)):
            return super().blocks(expression, scope, name)
        inside = Scope()
        Assembler(self.values, self.declared).block(expression, inside)
        self.claimed.update((scope, name) for name in inside.blocks.keys() | inside.loads)
        stage = Component()
        self.assembly.definitions[stage] = expression
        return [stage]

    def _is_a_stage(self, call: tree.Call) -> bool:
        if not (join := joining(call)):
            return bool((word := word_at(call)) and word.holds_blocks)
        counts = [part for part in call.arguments if self.values.kind(part) is Kind.COPIES]
        if join.block is KOfN:
            counts += [part for part in call.arguments[:2] if self.values.kind(part) is Kind.NUMBER]
        return any(map(self.varies, counts))
