"""Critical values at any level: the simulated table, tied to the figures in print."""

import numpy as np
from scipy import special

from isogui.engine._estimators.steps.critical_table import LEVELS, VALUES
from isogui.engine._families import normal_quantile

# By kind and number of predictors, then by level. With two or three predictors the values drift
# as the lattice grows, so the table keeps to the paper's lattices, where these figures belong.
_PRINTED = {
    ("published", 1): {0.9: 1.68, 0.95: 2.11},
    ("published", 2): {0.9: 1.42, 0.95: 1.80},
    ("published", 3): {0.9: 1.30, 0.95: 1.63},
    ("likelihood-ratio", 1): {0.95: 2.26916},
    ("oracle", 1): {0.95: 1.9964},
    ("oracle", 2): {0.95: 1.85},
    ("oracle", 3): {0.95: 1.78},
}


def critical_value(kind: str, d: int, level: float) -> float:
    """The critical value for `d` predictors at a level from 0.5 to 0.999.

    `kind` is "published", "conservative", "max-min", "oracle" or, for one predictor,
    "likelihood-ratio". The value is continuous and rising in the level. Where the paper prints
    one, it is that figure exactly: the simulated values are scaled to pass through it.
    """
    if not LEVELS[0] <= level <= LEVELS[-1]:
        raise ValueError(f"critical values run from level {LEVELS[0]} to {LEVELS[-1]}, not {level}")
    if d == 0:
        return float(special.ndtri((1 + level) / 2)) ** (2 if kind == "likelihood-ratio" else 1)
    if (kind, d) == ("max-min", 1):
        kind = "published"  # the two estimators are one and the same
    printed = _PRINTED.get((kind, d), {})
    if level in printed:
        return printed[level]
    values = np.array(VALUES[kind, d])
    if printed:
        ratios = [value / values[LEVELS.index(at)] for at, value in printed.items()]
        values *= np.interp(LEVELS, list(printed), ratios)
    # Against the normal quantile these values lie nearly on a line; a deviance's root does.
    power = 2 if kind == "likelihood-ratio" else 1
    scores = [normal_quantile(at) for at in LEVELS]
    value = float(np.interp(normal_quantile(level), scores, values ** (1 / power)) ** power)
    if kind == "conservative":
        # On a lattice that is coarse along some axes, the limit is that of fewer predictors.
        fewer = critical_value("conservative", d - 1, level) if d > 1 else 0.0
        return max(value, fewer, critical_value("published", d, level))
    return value
