"""The unit or noun beside a number. Times and rates are converted, and any other unit is only compared."""

import re
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from reldsl.language.units import MULTIPLES, SECONDS, SPELLINGS

_MULTIPLES = {word: Fraction(size) for word, size in MULTIPLES.items()}
_MULTIPLES |= {"hundred": Fraction(100), "dozen": Fraction(12), "trillion": Fraction(10**12), "bn": Fraction(10**9)}
_MULTIPLES |= {"k": Fraction(1000), "M": Fraction(10**6), "%": Fraction(1, 100), "lakh": Fraction(10**5)}
_MULTIPLES |= {f"{word}th": Fraction(1, _MULTIPLES[word]) for word in ("hundred", *MULTIPLES)}
_SHORT_FOR = {
    "fit": "per billion hour",
    "fpmh": "per million hour",
    "kh": "thousand hour",
    "khr": "thousand hour",
    "kilohour": "thousand hour",
    "annum": "year",
    "decade": "10 year",
    "century": "100 year",
    "ms": "thousandth second",
    "millisecond": "thousandth second",
    "percent": "%",
    "pct": "%",
    "ppm": "millionth",
    "mille": "thousand",
}
# Each row is one unit. A word that is in none of them is a noun.
_ROWS = """cycle cyc; demand; revolution rev; km kilometre kilometer; mile mi; m metre meter; cm centimetre centimeter;
    mm millimetre millimeter; inch inche; ft foot feet; pa pascal; kpa kilopascal; mpa megapascal; gpa gigapascal;
    psi; ksi; bar; newton; kn kilonewton; mn meganewton; g gram; kg kilogram kilo; tonne ton; lb pound; volt;
    kv kilovolt; amp ampere; watt; kw kilowatt; mw megawatt; kwh; mwh; joule; kj kilojoule; ev electronvolt; hz hertz;
    litre liter; °c celsius; °f fahrenheit; kelvin; dollar $ usd; euro € eur; £ gbp; yen ¥; rupee ₹ inr; cent"""
_OTHERS = {word: row.split()[0] for row in _ROWS.split(";") for word in row.split()}
_CAPITALS = {"N": "newton", "V": "volt", "W": "watt", "J": "joule", "K": "kelvin"}
_TOKEN = re.compile(r"(10\^[0-9]{1,2}|1e[0-9]{1,2}|[0-9][0-9,]{0,20}|°?[^\W\d_]+|[/%$€£¥₹])(?:\^(-?[0-9]))?")
_POWERS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", "{}()[]")


class Measure(NamedTuple):
    """`thousand dollars per hour` is a `multiple` of 1000, times a `size` of 1/3600, in dollars per second."""

    multiple: Fraction
    size: Fraction
    powers: dict[str, int]
    nouns: frozenset[str]
    nouns_after_per: frozenset[str]


def measure_of(unit: str) -> Measure:
    unit = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", unit).translate(_POWERS).replace("**", "^")
    unit = re.sub(r"(?<=[a-z])-1\b", "^-1", unit)
    unit = re.sub(r"N ?/ ?mm\^?2", "MPa", re.sub(r"(?i)\bper cent\b", "%", unit))
    unit = re.sub(r"(?i)\bdeg(?:rees?)? ?([cf])(?:elsius|ahrenheit)?\b", r"°\1", unit)
    unit = re.sub(r"[^\W\d_]+", lambda word: _SHORT_FOR.get(_singular(word[0]), word[0]), unit)
    multiple, size, side = Fraction(1), Fraction(1), 1
    powers: Counter[str] = Counter()
    nouns: dict[int, set[str]] = {1: set(), -1: set()}
    for written, exponent in _TOKEN.findall(unit):
        word, power = _singular(written), side * int(exponent or 1)
        if word in ("per", "/", "each", "every", "a", "an"):
            side = -1
        elif factor := _factor(word):
            multiple, size = (multiple * factor, size) if side > 0 else (multiple, size / factor)
        elif word in SPELLINGS:
            powers["second"] += power
            size *= Fraction(SECONDS[SPELLINGS[word]]) ** power
        elif word in _OTHERS:
            powers[_OTHERS[word]] += power
        else:
            nouns[1 if power > 0 else -1].add(word)
    if not (powers or nouns[-1]):  # as in `3 per thousand`
        multiple, size = multiple * size, Fraction(1)
    return Measure(multiple, size, dict(powers), frozenset(nouns[1]), frozenset(nouns[-1]))


def is_unit(word: str) -> bool:
    """Whether it is a unit of measurement or a multiple, and no mere noun."""
    return any(_singular(word) in table for table in (SPELLINGS, _OTHERS, _SHORT_FOR, _MULTIPLES))


def conversion(written: str, wanted: str, is_count: bool = False) -> Fraction | None:
    """How many of the wanted unit make one of the written. Any noun may stand for what a count counts."""
    ours, theirs = measure_of(written), measure_of(wanted)
    if not (ours.powers or ours.nouns or ours.nouns_after_per):
        return ours.multiple / theirs.multiple if written else Fraction(1)
    if ours.powers != theirs.powers:
        return None
    if ours.nouns_after_per and theirs.nouns_after_per and not ours.nouns_after_per & theirs.nouns_after_per:
        return None
    shared = ours.nouns & theirs.nouns or ours.nouns_after_per & theirs.nouns_after_per
    if ours.powers or shared or is_count or not (theirs.nouns or theirs.nouns_after_per):
        return ours.multiple * ours.size / (theirs.multiple * theirs.size)
    return None


def same_unit(a: str, b: str) -> bool:
    """Whether a number in one is the same number in the other, as with `h` and `hours`."""
    return conversion(a, b) == conversion(b, a) == 1 and bool(a.strip()) == bool(b.strip())


def _singular(word: str) -> str:
    if word == "M" or word in _CAPITALS:
        return _CAPITALS.get(word, word)
    word = word.lower()
    if word in SPELLINGS or word in _OTHERS or word in _SHORT_FOR:
        return word
    return re.sub(r"(?<=..[^s])s$|(?<=ss|ch|sh|.x)es$|(?<=^k[gm])s$", "", re.sub(r"(?<=..)ies$", "y", word))


def _factor(word: str) -> Fraction | None:
    return Fraction(word.replace("10^", "1e").replace(",", "")) if word[0] in "0123456789" else _MULTIPLES.get(word)
