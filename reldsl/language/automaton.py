"""Run the LALR table that Lark makes from a grammar. Lark's own, more general, loop takes three times as long."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from lark import Lark
from lark.grammar import Rule

from reldsl.errors import Span
from reldsl.language.mistakes import syntax_error

_END, _STRAY = "$END", "STRAY"

# Makes a named tuple in half the time of calling its class, for the nodes that a long spec has thousands of.
new: Any = tuple.__new__


class Token(NamedTuple):
    kind: str
    text: str
    span: Span


class _Reduction(NamedTuple):
    length: int
    result: str
    build: Callable[[list[Any]], Any] | None  # None leaves the parts to the rule around this one


class Automaton:
    """As each rule is finished, the method of `builder` that has its name gets the rule's tokens and nodes.

    As in Lark, a rule whose name starts with `_` makes no node, and nor does a `?rule` unless it names a method.
    Terminals that have no name, or start with `_`, are left out everywhere. Those in `keywords` would also be
    names, and are looked for only where the grammar allows no name.
    """

    def __init__(self, grammar: Lark, start: str, builder: object, keywords: tuple[str, ...]) -> None:
        table = grammar.parse_interactive("", start).parser_state.parse_conf
        self._first, self._last = table.start_state, table.end_state
        self._moves: dict[Any, dict[str, Any]] = {
            state: {
                str(symbol): _reduction(to, builder) if isinstance(to, Rule) else to
                for symbol, (_, to) in moves.items()
            }
            for state, moves in table.states.items()
        }
        symbols = [symbol for rule in grammar.rules for symbol in rule.expansion]
        self._left_out = {symbol.name for symbol in symbols if getattr(symbol, "filter_out", False)}
        by_priority = sorted(grammar.terminals, key=lambda terminal: -terminal.priority)
        patterns = {terminal.name: terminal.pattern.to_regexp() for terminal in by_priority}
        ignored = "|".join([patterns.pop(name) for name in grammar.ignore_tokens])
        self._keyword = re.compile(_any_of({name: patterns.pop(name) for name in keywords}))
        self._token = re.compile(f"(?:{ignored})*+(?:{_any_of(patterns | {_STRAY: '.'})})")

    def run(self, text: str, source: str) -> Any:
        """What the builder makes of `text`. Places are given in `source`, which has each character in the same one."""
        moves, left_out, next_token = self._moves, self._left_out, self._token.match
        parts: list[Any] = []
        # For each symbol that is read but not yet reduced: the state after it, and where its parts end.
        states, ends = [self._first], [0]
        state, end = self._first, 0
        while True:
            found: Any = next_token(text, end)
            kind = found.lastgroup if found else _END
            if kind == "NAME" and kind not in moves[state]:
                found = self._keyword.match(text, found.start(kind)) or found
                kind = found.lastgroup
            start, end = found.span(kind) if found else (len(text), 0)
            move = moves[state].get(kind)
            while type(move) is _Reduction:
                length, result, build = move
                if length:
                    del states[-length:], ends[-length:]
                if build:
                    parts[ends[-1] :] = [build(parts[ends[-1] :])]
                state = moves[states[-1]][result]
                if state == self._last and kind == _END:
                    return parts[0]
                states.append(state)
                ends.append(len(parts))
                move = moves[state].get(kind)
            if move is None:
                raise syntax_error(source, start, end)
            if kind not in left_out:
                parts.append(new(Token, (kind, found[kind], new(Span, (source, start, end)))))
            state = move
            states.append(state)
            ends.append(len(parts))


def _reduction(rule: Rule, builder: object) -> _Reduction:
    name = str(rule.origin.name)
    is_inlined = name.startswith("_") or (rule.options.expand1 and not rule.alias)
    return _Reduction(len(rule.expansion), name, None if is_inlined else getattr(builder, rule.alias or name))


def _any_of(patterns: dict[str, str]) -> str:
    return "|".join([f"(?P<{name}>{pattern})" for name, pattern in patterns.items()])
