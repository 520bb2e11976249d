"""Newton's method for the peak of a log-likelihood in two parameters: a centre, and the logarithm of a spread."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.logs import quietly

_MOST_STEPS = 300
_LONGEST_STEP = 4.0
# Central differences of the sixth order. They give a slope to about twelve digits.
_SPACING = 0.004
_OFFSETS = _SPACING * np.array([-3, -2, -1, 1, 2, 3])
_SLOPE = np.array([-1, 9, -45, 45, -9, 1]) / (60 * _SPACING)
_CURVATURE = np.array([2, -27, 270, 270, -27, 2]) / (180 * _SPACING**2)


class Peak(NamedTuple):
    """Where the likelihood is greatest, and the covariance from its curvature there (the observed information)."""

    point: Array
    covariance: Array


@quietly
def find_peak(log_likelihood: Callable[[Array], float], start: Array, width: Callable[[float], float]) -> Peak:
    """`width` gives, from the logarithm of the spread, how far the centre must move to make a real difference."""
    point = start
    for _ in range(_MOST_STEPS):
        units = np.array([width(point[1]), 1.0])
        height = log_likelihood(point)
        slope, information = _derivatives(log_likelihood, point, units, height)
        if not np.isfinite(information).all():
            break
        # Away from the peak the surface may curve upwards. Taking each curvature as downward keeps the step uphill.
        curvatures, axes = np.linalg.eigh(information)
        step = axes @ (axes.T @ slope / np.maximum(np.abs(curvatures), 1e-12))
        length = np.abs(step).max()
        if length < 1e-9 and curvatures[0] > 0:
            return Peak(point + step * units, np.linalg.inv(information) * np.outer(units, units))
        step *= min(1, _LONGEST_STEP / length)
        # Very near the peak, heights differ by less than their rounding, and the slope alone is the guide.
        while np.abs(step).max() > 1e-4 and not log_likelihood(point + step * units) > height:
            step /= 2
        point = point + step * units
    raise SpecError(
        "The likelihood of these times has no peak that can be found to nine digits. They may be too nearly equal, "
        "or too far apart, for this family: try another, such as `lognormal`."
    )


def _derivatives(function: Callable[[Array], float], point: Array, units: Array, height: float) -> tuple[Array, Array]:
    """The gradient and minus the Hessian, from differences along each axis and along the diagonal."""
    directions = np.array([[1, 0], [0, 1], [1, 1]]) * units
    rises = np.array([[function(point + offset * way) - height for offset in _OFFSETS] for way in directions])
    first, second, diagonal = rises @ _CURVATURE
    mixed = (diagonal - first - second) / 2
    return rises[:2] @ _SLOPE, -np.array([[first, mixed], [mixed, second]])
