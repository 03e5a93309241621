"""All that the layers above use of the engine, beyond its public names. Not for scripts.

Names that need numba or SciPy load on first use, so that the empty window does not wait for them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from isogui.engine._choices import (
    ALL_INTERVALS,
    GREATEST_LEVEL,
    INTERVALS_WITHOUT_LIKELIHOOD,
    LEAST_LEVEL,
    LONGEST_SIMULATED_LINE,
    MOST_PREDICTORS,
    NOISE_MODEL_INTERVALS,
    SIMULATED_INTERVALS,
)
from isogui.engine._fit import evaluated_at, take, without_rows
from isogui.engine._results import IntervalEstimate, TrendTest
from isogui.engine._simulation.paper_functions import PAPER_FUNCTIONS
from isogui.engine._simulation.results import Coverage, CoverageTally, KindCoverage, KnownTruth

if TYPE_CHECKING:
    from isogui.engine._asking import (
        centred_curve,
        compare_groups,
        crossing_level,
        direction_band,
        is_interpolated_on_log_scale,
        neighbour_range,
        no_effect_dose,
        read_unknowns,
        steps_behind,
        trend_p_value,
    )
    from isogui.engine._blocks import make_grid, solve
    from isogui.engine._covariates import Covariates, code_covariates
    from isogui.engine._simulation.coverage import simulate_coverage
    from isogui.engine._threads import kernel
    from isogui.engine._warm_up import warm_up

_LAZY = "_covariates", "_threads", "_blocks", "_asking", "_simulation.coverage", "_warm_up"

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module in () if name.startswith("_") else _LAZY:
            if found := getattr(import_module(f"isogui.engine.{module}"), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
