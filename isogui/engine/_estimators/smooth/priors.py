"""Priors for a curve: cubic P-splines (Eilers and Marx 1996), on each scale of the axis."""

from functools import cache

import numpy as np

from isogui.array_types import Floats
from isogui.engine._estimators.smooth.averaging import Priors
from isogui.engine._estimators.smooth.axes import SmoothAxis
from isogui.engine._linear.splines import b_splines

# A local bend multiplies the roughness by this much, over a stretch this wide, at so many places.
_BENDS = ((30.0, 0.12, 6), (300.0, 0.04, 13))
_CHANCE_OF_A_BEND = 0.5
# The likeliest smoothness irons out bends that the data barely show, and the band then misses them.
_UNDERSMOOTHING = (4.0, 10.0)  # from few doses to many


def curve_priors(axis: SmoothAxis, knots: int, ridge: Floats) -> Priors:
    """Priors on the values at the nodes. The first, one for each scale, are evenly rough."""
    splines = [spline_features(scale, knots) for scale in axis.scales]
    features = list(splines)
    log_weights = list(axis.log_prior + np.log(1 - _CHANCE_OF_A_BEND))
    places = np.linspace(0, 1, knots)
    for gain, width, count in _BENDS:
        for centre in np.linspace(0, 1, count):
            roughness = 1 + gain * np.exp(-(((places - centre) / width) ** 2) / 2)
            features.append(splines[0] * np.append([1, 1], roughness))
            log_weights.append(np.log(_CHANCE_OF_A_BEND / len(_BENDS) / count))
    undersmoothing = float(np.clip(axis.levels / 4, *_UNDERSMOOTHING))
    return Priors(np.array(features), ridge, np.array(log_weights), undersmoothing)


def spline_features(scale: Floats, knots: int) -> Floats:
    """A constant, a line, and for each knot the spline whose second difference is 1 only there."""
    splines = b_splines(scale, np.arange(-3, knots + 3) / (knots - 1))
    return np.column_stack([np.ones(len(scale)), scale - 0.5, splines @ _hinges(knots)])


@cache
def _hinges(knots: int) -> Floats:
    """Spline coefficients that bend at one knot each, and hold no constant or line."""
    second_differences = np.diff(np.eye(knots + 2), 2, axis=0)
    return np.asarray(np.linalg.pinv(second_differences) / knots**1.5, np.float64)
