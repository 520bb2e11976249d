"""From an expression to a system of blocks. Only whole numbers matter here, so most sliders leave it as it is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from reldsl.errors import LimitError, SpecError, SpecWarning
from reldsl.evaluator.arithmetic.decimals import is_whole
from reldsl.evaluator.specs.naming import Copying, Namer, Scope
from reldsl.evaluator.specs.networks import idle_node_warning, network_of, no_route_warning
from reldsl.evaluator.specs.resolver import names_in
from reldsl.evaluator.specs.values import Values
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import Kind, Law, Value, kind_of
from reldsl.evaluator.vocabulary.parameters import too_many_components
from reldsl.evaluator.vocabulary.word import WORDS, Joining, joining
from reldsl.evaluator.words.events import Fails
from reldsl.language import tree
from reldsl.language.habits import how_to_join, how_to_vote
from reldsl.language.mistakes import refuse_decimal_commas
from reldsl.limits import MAX_BLOCKS, MAX_COMPONENTS, MAX_NESTING, deep_recursion
from reldsl.structure.blocks import Batch, Block, Component, KOfN, Network, Parallel, components_of
from reldsl.structure.structure import Structure

_MADE_OF_BLOCKS = (Kind.SUBSYSTEM, Kind.COPIES)
_NOT_A_COMPONENT = {
    Kind.COUNT: "A count is not a lifetime, so it cannot be a component. Use it in `probability(...)` or as `cycles=`.",
    Kind.EACH_CYCLE: "`each_cycle` belongs in `stress_strength(...)`, as its stress or its strength.",
    Kind.LIST: "A list cannot be a component. Remove the square brackets, as in `series(A, B)`.",
}


class RepeatedPart(SpecWarning):
    """One name stands twice in a block."""


@dataclass(eq=False)
class Assembly:
    """The blocks of a system, and what each component was made from. Members come before what holds them."""

    top: Block = field(init=False)
    definitions: dict[Component, tree.Expression] = field(default_factory=dict)
    whole_numbers: dict[int, tuple[tree.Expression, int]] = field(default_factory=dict)  # each k and n that shaped it
    warnings: dict[SpecWarning, None] = field(default_factory=dict)
    structures: dict[Block, Structure] = field(default_factory=dict)

    def system(self, values: Values) -> System:
        laws: dict[Block, Law] = {}
        system = System(self.top, laws, self.structures)
        with deep_recursion():
            for component, expression in self.definitions.items():
                if component.members and isinstance(expression, tree.Call):
                    alike = {member.batch or member: member for member in reversed(component.members)}
                    units = tuple([system.part(alike[member.batch or member]) for member in component.members])
                    laws[component] = values.law(expression, units=units)
                else:
                    laws[component] = values.law_of(expression)
        return system

    def suits(self, values: Values) -> bool:
        """Whether these values would give the very same blocks."""
        return all(values.of(expression) == number for expression, number in self.whole_numbers.values())


class Assembler:
    """`declared` has the spec's own values, which settle how `kofn(2, n, u)` is read whatever a slider does."""

    def __init__(self, values: Values, declared: Values) -> None:
        self.values = values
        self.declared = declared
        self.declarations = values.names.declarations
        self.assembly = Assembly()
        self.namer = Namer()
        self.size = 0  # blocks made, and places where one is used
        self.looked_over: set[int] = set()  # the arithmetic that has had its warning, if it needs one

    def run(self, expression: tree.Expression) -> Assembly:
        scope = Scope()
        self.assembly.top = self.block(expression, scope)
        for copy in self.namer.finish(self.declarations.keys() | self.values.names.symbols.keys()):
            if copy.name in scope.blocks:
                named = self.declarations.get(copy.name) or self.values.names.symbols[copy.name]
                advice = "To use one part in two places, declare the parts with names of their own in place of `of`"
                raise SpecError(f"`{copy.name}` is also the name of a copy made by `of`. {advice}.", named.span)
        self._check_members_are_private()
        return self.assembly

    def block(self, expression: tree.Expression, scope: Scope) -> Block:
        if self.values.of(expression) is Kind.COPIES:
            message = "These copies need a block to say how they are joined, as in `series(...)` or `parallel(...)`."
            raise SpecError(_as_a_vote(expression) or message, expression.span)
        return self.blocks(expression, scope)[0]

    def blocks(self, expression: tree.Expression, scope: Scope, name: str = "") -> list[Block]:
        """The block that an expression stands for, or the several that `of` makes."""
        self.size += 1
        if self.size > MAX_BLOCKS:
            raise _too_many_blocks(expression)
        if isinstance(expression, tree.Name):
            if expression.name not in scope.blocks:
                scope.blocks[expression.name] = self._named(expression, scope)
            self.size += len(scope.blocks[expression.name]) - 1
            return scope.blocks[expression.name]
        if isinstance(expression, tree.Copies):
            if advice := _as_a_vote(expression):
                if not isinstance(expression.original, tree.Copies):
                    raise SpecError(advice, expression.span)
                self.assembly.warnings[SpecWarning(advice, expression.span)] = None
            return self._copies(expression.number, expression.original, scope)
        if not (isinstance(expression, tree.Call) and (word := joining(expression))):
            return [self._component(expression, self.values.of(expression), scope, name)]
        block = self._joined(word, expression, scope)
        block.is_gate = word.is_gate
        if name:
            self.namer.name(block, name, scope)
        return [block]

    def _named(self, name: tree.Name, scope: Scope) -> list[Block]:
        value = self.values.of(name)
        if kind_of(value) in _MADE_OF_BLOCKS:
            return self.blocks(self.declarations[name.name].value, scope, name.name)
        if name.name in scope.loads:
            raise _common_load(name)
        return [self._component(name, value, scope, name.name)]

    def _component(self, expression: tree.Expression, value: Value, scope: Scope, name: str) -> Component:
        if (kind := kind_of(value)) in _NOT_A_COMPONENT:
            raise SpecError(_NOT_A_COMPONENT[kind], expression.span)
        if len(self.assembly.definitions) >= MAX_COMPONENTS:
            raise too_many_components(expression)
        component = Component(is_gate=type(value) is Fails)
        if name:
            self.namer.name(component, name, scope)
        else:
            self.namer.name_by_place(component, expression.span.start, scope)
        if kind is Kind.NUMBER:
            self._warn_of_arithmetic(self.declarations[name].value if name in self.declarations else expression)
        elif isinstance(value, Law):
            self._claim_loads(value, scope)
        elif isinstance(expression, tree.Call):
            written = [argument for argument in expression.arguments if not isinstance(argument, tree.Named)]
            component.members = self._parts(expression, written, scope)
        self.assembly.definitions[component] = expression
        return component

    def _copies(self, number: tree.Expression, original: tree.Expression, scope: Scope) -> list[Block]:
        count = self._whole_number(number, "The number of copies")
        if scope.depth >= MAX_NESTING:
            raise LimitError(
                f"Copies nest deeper than the limit of {MAX_NESTING} (MAX_NESTING). Use fewer.", number.span
            )
        copying, batch = Copying(number.span.start, count, scope), Batch(count, original.span.text)
        components_before, size_before = len(self.assembly.definitions), self.size
        copies: list[Block] = []
        for i in range(1, count + 1):
            copies += self.blocks(original, Scope(copying, i, scope.depth + 1))
            # The first copy shows how large they all will be.
            if (
                i == 1
                and components_before + count * (len(self.assembly.definitions) - components_before) > MAX_COMPONENTS
            ):
                raise too_many_components(number)
            if i == 1 and size_before + count * (self.size - size_before) > MAX_BLOCKS:
                raise _too_many_blocks(number)
        if len(copies) == count:
            for block in copies:
                block.batch = batch
        return copies

    def _whole_number(self, expression: tree.Expression, what: str) -> int:
        number = self.values.whole_number(expression, what)
        self.assembly.whole_numbers[id(expression)] = expression, number
        return number

    def _parts(self, call: tree.Call, written: Any, scope: Scope) -> tuple[Block, ...]:
        refuse_decimal_commas(written)
        _refuse_names(call.word, written)
        parts: list[Block] = []
        seen: set[Block] = set()
        word = joining(call)
        for expression in written:
            if word and word.is_gate:
                self._check_gate_input(expression)
            blocks = self.blocks(expression, scope)
            if blocks and blocks[0] in seen and word:
                name = expression.span.text
                message = f"`{name}` is here twice, but one name is one part. For two alike, write `2 of {name}`."
                self.assembly.warnings[RepeatedPart(message, expression.span)] = None
            seen.update(blocks[:1])
            parts += blocks
        if not parts:
            raise _empty(call)
        return tuple(parts)

    def _joined(self, word: Joining, call: tree.Call, scope: Scope) -> Block:
        if word.block is Network:
            return self._network(call, scope)
        if word.block is KOfN:
            return self._vote(word, call, scope)
        if word.sets:
            return word.block(self._sets(word.sets, call, scope))
        match call.arguments if word.block is Parallel else ():
            case [tree.Product([(_, tree.Number() as count), ("*", part)])] if count.is_written_whole:
                message = f"This is one part, with a product as its chance. For several, write `{count.value} of "
                self.assembly.warnings[SpecWarning(f"{message}{part.span.text}`.", call.arguments[0].span)] = None
        return word.block(self._parts(call, call.arguments, scope))

    def _vote(self, word: Joining, call: tree.Call, scope: Scope) -> Block:
        usage = word.usage
        _refuse_names(call.word, call.arguments)
        if len(call.arguments) < 2 or kind_of(self.values.of(call.arguments[0])) is not Kind.NUMBER:
            raise SpecError(f"`{call.word}` needs the number k first, and then its parts. {usage}", call.span)
        first, *written = call.arguments
        k = self._whole_number(first, f"The k of `{call.word}`, which comes first,")
        if len(written) == 2 and self._is_count(written[0], written[1]):
            written = [tree.Copies(written[0], written[1], written[0].span.through(written[1].span))]
        elif isinstance(n := self.declared.of(written[0]), Decimal) and n > 1 and is_whole(n) and n < 50:
            raise _needless_count(call, k, int(n))
        parts = self._parts(call, written, scope)
        if not 1 <= k <= len(parts):
            there = "there is only 1 part" if len(parts) == 1 else f"there are only {len(parts)} parts"
            problem = f"k is {k}, but {there}: k cannot exceed n" if k else "k is 0, but must be at least 1"
            raise SpecError(f"{problem}. The number needed comes first, and then the parts. {usage}", first.span)
        return KOfN(parts, len(parts) - k + 1 if word.is_gate else k)

    def _is_count(self, middle: tree.Expression, last: tree.Expression) -> bool:
        """Whether the middle of three arguments says how many there are of the last."""
        if isinstance(middle, tree.Number) and middle.is_written_whole:
            return True
        value = self.declared.of(middle)
        if not isinstance(value, Decimal):
            return False
        declaration = self.declarations.get(middle.name) if isinstance(middle, tree.Name) else None
        if value > 1 or (
            declaration and declaration.slider and self.declared.known_number(declaration.slider.items[-1]) > 1
        ):
            return True
        if value == 1 and not isinstance(middle, tree.Number):
            name = middle.span.text
            raise SpecError(
                f"`{name}` is exactly 1, so it could be a count or a perfect part. "
                f"For a count write `{name} of {last.span.text}`; for a part, put it last.",
                middle.span,
            )
        return False

    def _sets(self, inner: Callable[..., Block], call: tree.Call, scope: Scope) -> tuple[Block, ...]:
        groups = []
        for members in call.arguments:
            if not isinstance(members, tree.Set) or not members.items:
                message = f"Each set of `{call.word}` has its parts in braces. {WORDS[call.word].usage}"
                raise SpecError(message, members.span)
            parts = self._parts(call, members.items, scope)
            groups.append(inner(parts) if len(parts) > 1 else parts[0])
        if not groups:
            raise _empty(call)
        return tuple(groups)

    def _network(self, call: tree.Call, scope: Scope) -> Block:
        network = network_of(call, lambda expression: self.block(expression, scope))
        self.size += len(network.arcs)
        if warning := no_route_warning(network, call) or idle_node_warning(network, call, self.values.names):
            self.assembly.warnings[warning] = None
        return network

    def _check_gate_input(self, expression: tree.Expression) -> None:
        original = self.values.copied(expression)[1]
        if isinstance(self.declared.of(original), Decimal):
            raise SpecError(
                "A plain number is a chance of working, which is easy to misread under a gate. "
                f"If it is a chance of failing, write `fails({original.span.text})`; "
                f"if one of working, `fails(1 - {original.span.text})`.",
                original.span,
            )

    def _warn_of_arithmetic(self, expression: tree.Expression) -> None:
        if id(expression) in self.looked_over or type(expression) is tree.Number:
            return
        self.looked_over.add(id(expression))
        match expression:
            case tree.Call("min" | "max" as word):
                advice = f"If these are parts of the system, write `{'parallel' if word == 'max' else 'series'}(...)`."
            case tree.Product(factors) if all(sign == "*" for sign, _ in factors):
                advice = "If these are parts that must all work, write `series(...)`."
            case tree.Sum(terms) if all(sign == "+" for sign, _ in terms) and tree.Name in {type(x) for _, x in terms}:
                advice = how_to_join("or", expression.span.text, expression.span.source)
            case tree.Sum([("+", tree.Name()), *others]) if all(type(term) is tree.Name for _, term in others):
                advice = "If these are parts one after another, write `series(...)`."
            case _:
                return
        if len(names_in(expression)) > 1:
            message = "This is arithmetic on numbers, and it counts as a single component."
            self.assembly.warnings[SpecWarning(f"{message} {advice}", expression.span)] = None

    def _claim_loads(self, law: Law, scope: Scope) -> None:
        """A named random stress or strength is one draw, which two blocks cannot share."""
        for load in law.draws():
            if isinstance(load, tree.Name) and kind_of(self.values.of(load)) is not Kind.NUMBER:
                if load.name in scope.loads or load.name in scope.blocks:
                    raise _common_load(load)
                scope.loads.add(load.name)

    def _check_members_are_private(self) -> None:
        holders = {holder: call for holder, call in self.assembly.definitions.items() if holder.members}
        used = set(components_of(self.assembly.top)) if holders else set()
        for holder, call in holders.items():
            for component in [component for member in holder.members for component in components_of(member)]:
                if component in used:
                    name = component.name
                    raise SpecError(
                        f"`{name}` is in a {call[0]} unit, so it may appear nowhere else: not in another unit, nor "
                        f"outside. For a second one like it, write `2 of {name}` or declare another name.",
                        call.span,
                    )
                used.add(component)


def _empty(call: tree.Call) -> SpecError:
    return SpecError(f"This `{call.word}` is empty: it needs at least one part. {WORDS[call.word].usage}", call.span)


def _refuse_names(word: str, arguments: Iterable[tree.Expression]) -> None:
    for argument in arguments:
        if isinstance(argument, tree.Named):
            message = f"The values of `{word}` have no names. {WORDS[word].usage}"
            raise SpecError(f"{message} For several parts alike, write `3 of A`.", argument.span)


def _as_a_vote(copies: tree.Expression) -> str:
    """Advice on `2 of 3`, `2 of 3 of A` and `2 of [A, B, C]`, which read as k out of n; or nothing."""
    match copies:
        case tree.Copies(tree.Number(k), tree.Copies(tree.Number(n), part)) if k <= n:
            return f"This makes {k} times {n} copies. {how_to_vote(str(k), str(n), part.span.text)}"
        case tree.Copies(tree.Number(k), tree.Number(n)) if k <= n and n > 1 and is_whole(n):
            return f"`of` makes copies. {how_to_vote(str(k), str(n))}"
        case tree.Copies(tree.Number(k), tree.List(parts) | tree.Set(parts)) if len(parts) > 1:
            listing = ", ".join(part.span.text for part in parts)
            return f"`of` makes copies. {how_to_vote(str(k), str(len(parts)), listing)}"
    return ""


def _needless_count(call: tree.Call, k: int, n: int) -> SpecError:
    """For `kofn(3, 4, A, B, C, D)` and `kofn(2, 3)`."""
    _, count, *parts = call.arguments
    listing = ", ".join(part.span.text for part in parts) or f"{n} of A"
    advice = f"Write `{call.word}({k}, {listing})`" + (f", with all {n} parts." if 0 < len(parts) < n else ".")
    problem = "counts the parts that are listed, so it takes no n" if parts else "needs its parts"
    return SpecError(f"`{call.word}` {problem}. {advice}", count.span)


def _common_load(name: tree.Name) -> SpecError:
    return SpecError(
        f"`{name.name}` is a stress or a strength that is used twice, and a common load is not modelled. "
        f"For independent draws, declare another name, as in `{name.name}2 = {name.name}`.",
        name.span,
    )


def _too_many_blocks(expression: tree.Expression) -> LimitError:
    return LimitError(
        f"This makes more than the limit of {MAX_BLOCKS:,} blocks (MAX_BLOCKS). Use fewer.", expression.span
    )
