"""Arithmetic as people write it, turned into the language's own.

Only signs and brackets are added. Whatever is no arithmetic, such as a label, a comma or a unit, is left where it is.
"""

import re
from collections.abc import Collection, Iterable

from reldsl.coursework.readers.text import code
from reldsl.coursework.readers.tokens import Token, on_the_line, tokens_in
from reldsl.errors import SpecError
from reldsl.language.parser import plain_name

_CLOSER = {"(": ")", "[": "]", "{": "}"}
_VALUES = ("number", "name", "e", "call", "group")
_SIGNED, _OVER, _POWER = (*"+-−–",), (*"/÷∕",), ("^", "**")
_OPERATORS = (*_SIGNED, *_OVER, *_POWER, *"*×·⋅∗!")
_NOTHING = Token("sign", "")


def as_arithmetic(text: str, names: Collection[str] = ()) -> str:
    """`names` are the variables that the answer may use. Text that is already in the language keeps its meaning.

    Where a form has two usual readings, as `1/2t` has, the `SpecError` shows both.
    """
    text = on_the_line(text)
    levels: list[list[Token]] = [[]]  # the tokens inside each bracket that is open, after that bracket itself
    for token in tokens_in(text, names):
        if token.text in _CLOSER:
            levels.append([token])
        elif token.text not in _CLOSER.values():
            levels[-1].append(token)
        elif len(levels) > 1 and _CLOSER[levels[-1][0].text] == token.text:
            opener, *inside = levels.pop()
            is_several = any(each.text in (",", ";") for each in inside)
            group = f"{opener.text}{_arithmetic(inside)}{token}"
            levels[-1].append(Token("several" if is_several else "group", group, opener.gap))
        else:
            return text  # The parser says which bracket is at fault.
    return _arithmetic(levels[0]) if len(levels) == 1 else text


def _arithmetic(tokens: list[Token]) -> str:
    """Tokens with no bracket among them. What binds most tightly is joined first."""
    return _with_products(_with_powers(_with_calls(_with_round_brackets(tokens))))


def _with_round_brackets(tokens: list[Token]) -> list[Token]:
    """A square or curly bracket that takes part in arithmetic is a round one. Any other holds a list or a set."""

    def touches(token: Token) -> bool:
        return token.text in _OPERATORS or token.kind in (*_VALUES, "raised")

    found = []
    for before, token, after in zip([_NOTHING, *tokens], tokens, [*tokens[1:], _NOTHING], strict=False):
        is_argument = before.kind == "function" and token.kind in ("group", "several")
        is_round = is_argument or (token.kind == "group" and (touches(before) or touches(after)))
        found.append(token._replace(text=f"({token.text[1:-1]})") if is_round else token)
    return found


def _with_calls(tokens: list[Token]) -> list[Token]:
    """A function with its brackets, a factorial and a raised number each become part of one value."""
    found: list[Token] = []
    for token in tokens:
        last = found[-1] if found else _NOTHING
        is_bracket = token.kind in ("group", "several")
        if last.kind == "function" and is_bracket:
            found[-1] = _call(last, token.text)
        elif last.text == "C" and token.kind == "several" and not token.gap:
            found[-1] = Token("call", f"choose{token.text}", last.gap)
        elif token.text == "!" and last.kind in _VALUES and (last.kind != "number" or last.text.isdigit()):
            found[-1] = Token("call", f"factorial({last.text})", last.gap)
        elif (token.kind == "raised" and last.kind in _VALUES) or (last.kind == "word" and is_bracket):
            found[-1] = last._replace(text=f"{last.text}{token}")
        else:
            found.append(token)
    return found


def _call(function: Token, arguments: str) -> Token:
    if base := re.fullmatch(r"log_?(e|[0-9]+)", plain_name(function.text).lower()):
        return Token("call", f"(ln{arguments}/ln({base[1]}))", function.gap)
    return Token("call", function.text + arguments, function.gap)


def _with_powers(tokens: list[Token]) -> list[Token]:
    """Each power, and each function with no brackets, becomes one value. They are joined from the right."""
    rest: list[Token] = []  # what follows the token, in reverse
    for token in reversed(tokens):
        if token.kind == "function" and (argument := _operand(rest)):
            after = _first(rest)
            is_open = _is_factor(rest) or (argument[0].kind == "sign" and after.text in _OPERATORS)
            if is_open and after.kind != "call":
                inner, more = _text(argument), _text(rest[-2:][::-1] if after.kind == "sign" else [after])
                more = more if after.kind == "sign" else f"*{more}"
                raise two_readings(f"{token.text}({inner}{more})", f"{token.text}({inner}){more}")
            token = _call(token, f"({_text(argument)})")
        elif token.kind in _VALUES and _first(rest).text in _POWER:
            sign = rest.pop()
            if exponent := _operand(rest):
                token = token._replace(text=f"{token.text}{sign}{_exponent(token, exponent, rest)}")
            else:
                rest.append(sign)
        rest.append(token)
    return rest[::-1]


def _exponent(base: Token, exponent: list[Token], rest: list[Token]) -> str:
    """`p^2q` is a product and `e^-λt` is one power, as everyone reads them. What lies between those is refused."""
    is_signed, after = exponent[0].kind == "sign", _first(rest)
    is_closed = not is_signed and exponent[0].kind == "group"
    if is_closed or not _is_factor(rest) or base.text == "10" or after.kind in ("e", "call"):
        return "".join(map(str, exponent))
    if base.kind == "e" and is_signed and after.kind == "name" and not after.gap:
        while _first(rest).kind == "name" and not _first(rest).gap:
            exponent.append(Token("name", f"*{rest.pop().text}"))
        after = _first(rest)
        if after.text in _OVER and not after.gap and len(rest) > 1:
            inner, more = _text(exponent), rest[-2].text
            raise two_readings(f"{base.text}^({inner}/{more})", f"{base.text}^({inner})/{more}")
        if after.kind != "group" or after.gap:
            return f"({_text(exponent)})"
    elif (after.gap and after.kind == "group") or not (
        base.kind == "e" or is_signed or (base.kind == "number" and after.kind == "name" and not after.gap)
    ):
        return "".join(map(str, exponent))
    inner = _text(exponent)
    raise two_readings(f"{base.text}^({inner}*{after.text})", f"{base.text}^({inner})*{after.text}")


def _with_products(tokens: list[Token]) -> str:
    rest, done = tokens[::-1], [_NOTHING, _NOTHING]
    while rest:
        token = rest.pop()
        if token.kind in _VALUES and _first(rest).text == "." and len(rest) > 1:
            dot, after = rest[-1], rest[-2]
            if after.kind in _VALUES and after.kind != "number" and bool(dot.gap) == bool(after.gap):
                rest[-1] = dot._replace(text="*")
        if token.kind in _VALUES and _is_factor(rest) and not _is_remark(token, rest[-1]):
            after = rest[-1]
            # In `1/2 t`, the spaces show what belongs together.
            if done[-1].text in _OVER and (token.gap or not after.gap):
                above = f"{done[-2].text}/"
                raise two_readings(f"{above}({token.text}*{after.text})", f"({above}{token.text})*{after.text}")
            rest[-1:] = [after._replace(gap=""), Token("sign", "*")]
        done.append(token)
    return "".join(map(str, done))


def _is_factor(rest: list[Token]) -> bool:
    """Whether what comes next multiplies a value before it. A lone number may be another item, or a fallen power."""
    first, second = _first(rest), _first(rest[-2:-1])
    if first.kind != "number":
        return first.kind in _VALUES
    is_coefficient = second.kind in _VALUES and second.kind != "number" and not second.gap
    return is_coefficient or ("." in first.text[1:-1] and not first.gap)


def _is_remark(value: Token, after: Token) -> bool:
    """Whether two values stand side by side for another reason, as in `1 000t`, `0.94 (94%)` and `8 (spares)`."""
    if after.kind == "number":
        return value.kind == "number" and not re.search(r"[\^*⁰¹²³⁴-⁹]", value.text)
    is_aside = re.fullmatch(r"\((?:[-0-9.,eE% ]+|[^\W\d]{3,}(?: [^\W\d]+)*\.?)\)", after.text)
    return value.kind == "number" and bool(after.gap and is_aside)


def _first(rest: list[Token]) -> Token:
    return rest[-1] if rest else _NOTHING


def _operand(rest: list[Token]) -> list[Token]:
    """Take the next value, with its sign if it has one; or take nothing."""
    size = 2 if _first(rest).text in _SIGNED else 1
    return [rest.pop() for _ in range(size)] if len(rest) >= size and rest[-size].kind in _VALUES else []


def _text(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens)


def two_readings(first: str, second: str) -> SpecError:
    return SpecError(f"This could mean {code(first)} or {code(second)}. Add brackets to show which you mean.")
