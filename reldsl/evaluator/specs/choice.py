"""Which expression of a spec is the system."""

from reldsl.errors import SpecError, listed
from reldsl.evaluator.specs.resolver import uses_of
from reldsl.evaluator.specs.values import Values
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.language import tree

SYSTEM_KINDS = {Kind.SUBSYSTEM, Kind.COPIES, Kind.DISTRIBUTION, Kind.REPAIRABLE}

# Unused names are tried in these groups, and the first group that has any decides.
_PREFERENCE = (SYSTEM_KINDS, {Kind.NUMBER, Kind.EVENT}, {Kind.COUNT, Kind.EACH_CYCLE})


def candidates(values: Values) -> list[tree.Expression]:
    """The bare expressions; else the name `system`; else the unused subsystems and lifetimes; else unused numbers."""
    names = values.names
    for line in names.bare:
        if values.kind(line) is Kind.NUMBER:
            uses = uses_of([line])
            if uses.questions or any(use.name in names.answers for use in uses.names):
                text, place = " ".join(line.span.text.split()), getattr(line, "word_span", line.span)
                raise SpecError(f"This is a question, so it starts with a question mark. Write `? {text}`.", place)
    if names.bare:
        return list(names.bare)
    declared = {name.name: name for declaration in names.statements for name in declaration.names}
    of_kind = {text: values.kind(name) for text, name in declared.items() if text == "system" or text not in names.used}
    of_kind = {text: kind for text, kind in of_kind.items() if kind is not Kind.NUMBER or text not in names.answers}
    if "system" in of_kind:
        return [declared["system"]]
    for kinds in _PREFERENCE:
        if unused := [declared[text] for text, kind in of_kind.items() if kind in kinds]:
            unasked = [name for name in unused if Kind.NUMBER not in kinds or name.name not in names.asked_about]
            return list(unasked or unused)
    return []


def the_system(found: list[tree.Expression]) -> tree.Expression:
    if not found:
        raise SpecError("This spec has no system. Add a line that joins its parts, such as `series(A, B)`.")
    if len(found) == 1:
        return found[0]
    for candidate in found:
        if (word := candidate.span.text.lower()) in QUESTIONS:
            raise SpecError(f"A question starts with a question mark. Write `? {word}`.", candidate.span)
    texts = [text if len(text := " ".join(c.span.text.split())) < 50 else text[:45] + " ..." for c in found[:13]]
    raise SpecError(
        f"Which is the system: {listed(texts, 'or')}? Join them in one block, or write the one you mean "
        "as `system = ...` and give the others names. A question can also name one with `of=`.",
        found[1].span,
    )
