"""Numbers as a teacher writes them: a few digits, and more where they tell 0.99998 from 1."""

import math
from decimal import Decimal
from numbers import Integral

_MOST_DECIMALS = 15


def plain(number: float | Decimal, digits: int = 4) -> str:
    if isinstance(number, Integral):
        return _whole(int(number), digits)
    x = float(number)
    if not math.isfinite(x) or x == 0:
        return str(x) if x else "0"
    if not 1e-4 <= abs(x) < 1e9:
        mantissa, exponent = f"{x:.{digits - 1}e}".split("e")
        return f"{_trimmed(mantissa)}e{int(exponent)}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(x))))
    if 0.99 < x < 1:
        decimals = min(_MOST_DECIMALS, max(decimals, 1 - math.floor(math.log10(1 - x) + 1e-3)))
    return _trimmed(f"{x:.{decimals}f}")


def latex(number: float | Decimal, digits: int = 4) -> str:
    text = plain(number, digits).replace(",", "{,}").replace("inf", r"\infty")
    mantissa, _, exponent = text.partition("e")
    if not exponent:
        return text
    return ("" if mantissa == "1" else rf"{mantissa} \times ") + f"10^{{{int(exponent)}}}"


def _whole(number: int, digits: int) -> str:
    if abs(number) < 10**4:
        return str(number)
    return f"{number:,}" if abs(number) < 10**30 else f"{Decimal(number):.{digits}g}"


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text
