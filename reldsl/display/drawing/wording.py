"""The words that go with a diagram: its key, the line that gives its state, and its text alternative."""

from collections.abc import Iterable

from reldsl.display.drawing.condition import Condition
from reldsl.display.drawing.items import Folded, Item, Joined, Link, Loaded, Stack, Switched, Web
from reldsl.display.drawing.lettering import FAILURE_COLOUR, VALUE_SIZE, Line, as_many_as_fit, remark, width_of
from reldsl.display.style import BLUE, INK
from reldsl.prose import in_words
from reldsl.structure.blocks import Block

LONGEST_ALT = 1500
LONGEST_NAME = 100


def key(item: Item, is_tree: bool) -> list[Line]:
    """What the less familiar signs in this picture mean."""
    items = list(item.walk())
    folds = [item for item in items if isinstance(item, Folded)]
    meanings = {
        f"Double border: one {'event' if is_tree else 'part'}, used in several places.": any(i.twin for i in items),
        "q is the chance of failure.": is_tree and any(line.text.startswith("q = ") for i in items for line in i.lines),
        "Triangle: a branch that is folded, or is drawn elsewhere.": is_tree and folds,
    }
    return [remark(text, width_of(text, remark("").size)) for text, applies in meanings.items() if applies]


def _names(blocks: Iterable[Block]) -> list[str]:
    return [block.name[:LONGEST_NAME] for block in blocks]


def _highlight_title(condition: Condition) -> str:
    return condition.highlight_is.capitalize() or "Highlighted"


def status(condition: Condition, is_tree: bool, width: float) -> Line:
    """One line that says how the system stands."""
    if not condition.failed:
        opening = f"★ {_highlight_title(condition)}: " if condition.highlighted else ""
        return Line(as_many_as_fit(opening, _names(condition.highlighted), width, VALUE_SIZE), colour=INK)
    if condition.top not in condition.working:
        return Line("✗ The top event occurs." if is_tree else "✗ The system is down.", colour=FAILURE_COLOUR)
    if is_tree or not condition.path_names:
        return Line("✓ The top event does not occur." if is_tree else "✓ The system works.", colour=BLUE)
    return Line(as_many_as_fit("✓ Works through ", condition.path_names, width, VALUE_SIZE), colour=BLUE)


def alt_text(item: Item, condition: Condition, is_tree: bool) -> str:
    described = _described(item, is_tree)
    if len(described) > LONGEST_ALT:
        described = f"{described[:LONGEST_ALT].rpartition(' ')[0]} and so on"
    sentences = [f"{'Fault tree' if is_tree else 'Block diagram'}: {described}."]
    if shared := list(dict.fromkeys(part.name for part in item.walk() if part.twin and part.name)):
        sentences.append(f"Used in several places: {_listed(shared)}.")
    if condition.highlighted:
        kind = f", a {condition.highlight_is}" if condition.highlight_is else ""
        sentences.append(f"Highlighted{kind}: {_listed(_names(condition.highlighted))}.")
    if condition.failed:
        sentences.append(f"Failed: {_listed(_names(condition.failed))}.")
        through = f" through {_listed(condition.path_names)}" if condition.path_names else ""
        sentences.append(f"The system {f'works{through}' if condition.top in condition.working else 'is down'}.")
    return " ".join(sentences)


def _listed(words: list[str], most: int = 20) -> str:
    return in_words(words if len(words) <= most else [*words[:most], f"{len(words) - most:,} more"])


def _caption(item: Item) -> str:
    first, *rest = [line.text[:LONGEST_NAME].replace("↻ ", "") for line in item.lines if line.text] or [""]
    return f"{first} ({'; '.join(rest)})" if rest else first


def _described(item: Item, is_tree: bool) -> str:
    parts = [_described(part, is_tree) for part in item.parts if not isinstance(item, Web)]
    parts = [f"[{text}]" if part.parts else text for part, text in zip(item.parts, parts, strict=False)]
    every = _listed(parts, 50)
    match item:
        case Joined(word="vote"):
            count = item.total - item.needed + 1 if is_tree else item.needed
            text = f"at least {count} of these {item.total} {'fail' if is_tree else 'work'}: {every}"
        case Joined() if is_tree:
            text = f"{'OR' if item.word == 'series' else 'AND'} gate over {every}"
        case Joined():
            text = every if len(parts) == 1 else f"{item.word} of {every}"
        case Switched():
            text = f"a switch chooses in turn {every}"
        case Loaded():
            text = f"{parts[0]} against {_listed(parts[1:])}"
        case Stack() if parts:
            text = f"each like {every}"
        case Web():
            nodes = [f"node {node} needs {_described(part, is_tree)}" for node, part in item.nodes.items()]
            text = f"a network from {item.source} to {item.sink}: {'; '.join([*map(_arc, item.links), *nodes])}"
        case _:
            return _caption(item)
    return f"{_caption(item)}: {text}" if _caption(item) else text


def _arc(link: Link) -> str:
    way = f"{link.tail} to {link.head}{' and back' * link.two_way}"
    return f"{way} through {_described(link.item, False)}" if link.item else way
