"""What a word or a question takes, and the matching of a call's arguments to that."""

from dataclasses import dataclass, field
from typing import Any

from reldsl.errors import SpecError, listed
from reldsl.evaluator.vocabulary import suggestions
from reldsl.evaluator.vocabulary.parameters import Parameter, comparison
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas

OF = "of"  # the parameter that names what a question is about


@dataclass(frozen=True, kw_only=True)
class Signature:
    name: str
    meaning: str
    examples: tuple[str, ...]
    parameters: dict[str, Parameter] = field(default_factory=dict)
    required: tuple[str, ...] = ()
    one_of: tuple[str, ...] = ()  # other ways to say one thing, of which exactly one is needed
    leading: tuple[str, ...] = ()  # parameters whose names may be left out
    many: str | None = None  # the parameter that gathers every unnamed argument
    choices: tuple[str, ...] = ()  # parameters that take a word, and not a name of the spec

    @property
    def usage(self) -> str:
        return f"Write, for example, {' or '.join(f'`{example}`' for example in self.examples)}."

    def places(self, call: tree.Call) -> list[str]:
        """The parameter that each argument is for, or nothing where there is none."""
        unnamed = iter(self.leading)
        return [a.parameter if type(a) is tree.Named else next(unnamed, self.many or "") for a in call.arguments]

    def bind(self, call: tree.Call) -> dict[str, Any]:
        """The expression for each parameter that is given."""
        bound: dict[str, Any] = {}
        unnamed = []
        for i, argument in enumerate(call.arguments):
            if type(argument) is not tree.Named:
                if bound:
                    refuse_decimal_commas(call.arguments[i - 1 : i + 1])
                unnamed.append(argument)
            elif argument.parameter not in self.parameters or argument.parameter == self.many:
                raise self._no_such(call, argument)
            elif argument.parameter in bound:
                raise SpecError(f"`{argument.parameter}` is given twice. Remove one.", argument.span)
            else:
                bound[argument.parameter] = argument.value
        if self.many:
            return {self.many: tuple(unnamed), **bound}
        if len(unnamed) > len(self.leading):
            if not self.leading and self.parameters.keys() - {OF}:
                raise SpecError(f"The parameters of `{call.word}` must be named. {self.usage}", unnamed[0].span)
            refuse_decimal_commas(unnamed)
            message = f"`{call.word}` is given too many unnamed values. {self.usage}"
            if OF in self.parameters and not isinstance(unnamed[-1], tree.Number):
                message += f" To ask about one part, write `of={unnamed[-1].span.text}`."
            raise SpecError(message, unnamed[len(self.leading)].span)
        for name, argument in zip(self.leading, unnamed, strict=False):
            if name in bound:
                raise SpecError(f"`{name}` is given twice. Remove one. {self.usage}", argument.span)
            bound[name] = argument
        return bound

    def bind_all(self, call: tree.Call) -> dict[str, Any]:
        """The same, but none that is needed may be missing."""
        bound = self.bind(call)
        chosen = [name for name in bound if name in self.one_of]
        if len(chosen) > 1:
            message = f"{listed(chosen)} clash: they say the same thing in two ways. Keep only one. {self.usage}"
            raise SpecError(message, bound[chosen[1]].span)
        if self.many and not call.arguments:
            raise SpecError(f"This `{self.name}` is empty. {self.usage}", call.span)
        if missing := [name for name in self.required if not bound.get(name)]:
            raise SpecError(f"`{self.name}` needs {listed(missing)}. {self.usage}", call.span)
        if self.one_of and not chosen:
            raise SpecError(f"`{self.name}` needs one of {listed(self.one_of, 'or')}. {self.usage}", call.span)
        return bound

    def _no_such(self, call: tree.Call, argument: tree.Named) -> SpecError:
        if comparison in self.parameters.values():
            return SpecError(f"To compare, write `==` in place of `=`. {self.usage}", argument.span)
        names = [parameter for parameter in self.parameters if parameter != self.many]
        advice = suggestions.for_parameter(call.word, argument.parameter, names)
        advice += f" It takes {listed(names)}." * bool(names)
        return SpecError(f"`{call.word}` has no parameter `{argument.parameter}`.{advice} {self.usage}", argument.span)
