"""How close a number must be to its key."""

from decimal import Decimal

from reldsl.evaluator.arithmetic.decimals import complement
from reldsl.evaluator.vocabulary.question import Sort

TOLERANCE = Decimal("0.005")
COMPLEMENT_TOLERANCE = Decimal("0.03")
_WIDEST_COMPLEMENT_TOLERANCE = Decimal("0.9")  # so that 1 never passes for less, however loose the part
_ROUNDING = Decimal("1e-12")


def allowance(target: Decimal, sort: Sort, tolerance: Decimal | None) -> Decimal:
    """How far from the target an answer may be."""
    if sort.is_count and tolerance is None:
        return Decimal(0)
    tolerance = TOLERANCE if tolerance is None else tolerance
    allowed = max(tolerance, _ROUNDING) * abs(target)
    if sort.is_chance and 0 <= target <= 1:
        share = min(COMPLEMENT_TOLERANCE * max(tolerance, TOLERANCE) / TOLERANCE, _WIDEST_COMPLEMENT_TOLERANCE)
        allowed = min(allowed, share * complement(target) or _ROUNDING)
    return allowed * (1 + _ROUNDING)
