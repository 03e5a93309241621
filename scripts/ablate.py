"""Take each of the engine's tuned corrections out in turn, and print what that costs.

    python scripts/ablate.py [--replicates 200] [WORD ...]

A correction is taken out by editing one function's source in memory. Both runs use the same
simulated data sets. Words choose the corrections whose names contain them.
"""

import argparse
import inspect
import textwrap
from contextlib import contextmanager
from functools import cache, reduce
from importlib import import_module

import numpy as np

from isogui import engine
from isogui.study import sampling
from isogui.study.answers.false_alarms import TESTS
from isogui.study.answers.intervals import interval_trials
from isogui.study.answers.tally import repeat
from isogui.study.designs import DESIGNS
from isogui.study.smooth.truths import TUNED, UNTUNED

_FURTHER = {
    "onset": sampling.binomial(
        "No events below a threshold", sampling.table(8), lambda x: (x[:, 0] - 0.4).clip(0), 40
    ),
    "thinned": sampling.regression(
        "600 precise rows, 3 predictors",
        sampling.scattered(600, 3),
        lambda x: 100 * x.sum(axis=1),
        sampling.normal,
    ),
    "log-surface": sampling.regression(
        "Steep at the low end of each axis",
        sampling.scattered(150, 2),
        lambda x: 4 * np.log(x + 0.01).sum(axis=1),
        sampling.normal,
    ),
}
_DESIGNS = DESIGNS | TUNED | UNTUNED | _FURTHER

# The name; the function; the text taken out; what replaces it; and where that should show.
CORRECTIONS = [
    (
        "A variance function",
        "_noise.spread:estimate_spread",
        "changes is not False",
        "False",
        "steps unheeded-spread",
        "steps lognormal-levels",
    ),
    (
        "A its slope between anchors",
        "_noise.spread:VarianceFunction.at",
        " + change",
        "",
        "steps widening-table",
        "steps varying-noise-table",
    ),
    (
        "A its prior under skew",
        "_noise.spread:_changing_spread",
        "_CHANGES_IF_SKEWED",
        "_CHANGES",
        "steps lognormal-amounts",
        "steps skewed-noise",
        "test skewed trend, rising",
    ),
    (
        "A Skew of the limits",
        "_noise.shape:skew_factors",
        "skewness * (",
        "0 * (",
        "steps lognormal-levels",
        "steps lognormal-amounts",
    ),
    (
        "A Its short side halved",
        "_noise.shape:skew_factors",
        "_SHORT_SIDE",
        "1",
        "steps lognormal-levels",
        "steps lognormal-noise",
    ),
    (
        "A Amounts own mean",
        "_noise.estimation:_fitted",
        "if sample.family is GAMMA:",
        "if False:",
        "steps durations",
        "steps costs-table",
    ),
    (
        "A Successive correlation",
        "_noise.clusters:correlation_across_points",
        "0.0 if lie_apart else successive",
        "0.0",
        "steps panel",
        "steps subjects-scattered",
    ),
    (
        "A Clusters by neighbours",
        "_noise.clusters:correlation_across_points",
        "if lie_apart:",
        "if False:",
        "steps batches",
    ),
    (
        "A Memory beyond the window",
        "_noise.serial:estimate_serial",
        "_BEYOND_WINDOW",
        "0",
        "steps long-memory",
        "steps short-series",
    ),
    (
        "A Cluster prior",
        "_noise.dispersion:estimate_dispersion",
        "_OVERDISPERSED_IN_CLUSTERS",
        "_OVERDISPERSED",
        "steps panel-small",
        "steps subjects-counts",
    ),
    (
        "A Blocks without events",
        "_estimators.steps.recommended:_telling_size",
        "if tied.any():",
        "if False:",
        "steps yes-no-rows",
        "steps rare-counts",
        "steps few-animals",
    ),
    (
        "A Tightening",
        "_estimators.steps.calibration:calibrate",
        "    if as_band:",
        "    if False:",
        "steps line-100",
        "steps idle-predictor",
    ),
    (
        "A Thinning",
        "_estimators.steps.recommended:RecommendedBand._cell_limits",
        "if self._thinning is not None:",
        "if False:",
        "steps thinned",
    ),
    (
        "A Uncancelled error",
        "_questions.combining:_discounted",
        "_UNCANCELLED",
        "1",
        "steps paired difference",
        "steps subjects change",
    ),
    (
        "A Change in a share",
        "_questions.trend:trend_test",
        "analysis.family is BINOMIAL",
        "False",
        "steps shares change",
    ),
    (
        "A Bends between standards",
        "_questions.prediction:_between_standards",
        "_BEND_ALLOWANCE",
        "0",
        "steps standards unknown, 2 readings",
    ),
    (
        "A Handicap",
        "_questions.trend:trend_p_value",
        "_MOST_HANDICAP",
        "0",
        "test power power: trend, line",
    ),
    (
        "A Sandwich beside the model",
        "_contrasts.variance:ContrastVariance.pivots",
        "self.checks_the_model and",
        "False and",
        "test skewed-up trend, falling",
        "steps adjusted-skewed-up effects",
    ),
    (
        "A Rise between doses",
        "_contrasts.score_test:interpolation_variance",
        "_UNKNOWN_RISE",
        "0",
        "test interleaved 2 groups",
    ),
    (
        "A Mantel",
        "_contrasts.score_test:score_test",
        "rows.family is BINOMIAL",
        "False",
        "test shares 2 groups",
    ),
    (
        "B Undersmoothing",
        "_estimators.smooth.averaging:ModelAverage.__init__",
        "priors.undersmoothing",
        "1",
        "smooth two-rises",
        "smooth bottleneck",
    ),
    (
        "B Local bends",
        "_estimators.smooth.priors:curve_priors",
        "in _BENDS:",
        "in ():",
        "smooth kink",
        "smooth jump",
    ),
    (
        "B Rank scale",
        "_estimators.smooth.axes:SmoothAxis.of",
        "penalties[0] > 0.02",
        "False",
        "smooth root",
        "smooth half-log-doses",
    ),
    (
        "B Scales of a surface",
        "_estimators.smooth.fitting:UnconstrainedFit._choose_scales",
        "if any(scales)",
        "if False",
        "smooth log-surface",
    ),
    (
        "B Hyperparameters averaged",
        "_estimators.smooth.surfaces:SurfaceBasis.priors",
        "if averaged:",
        "if False:",
        "smooth bottleneck",
        "smooth product-shares",
    ),
    (
        "B Margins",
        "_estimators.smooth.margins:limit_margins",
        "if not sample.family.discrete",
        "if True",
        "smooth onset",
    ),
    ("B Onset", "_estimators.smooth.margins:limit_margins", "_BEFORE_ONSET", "0", "smooth onset"),
    (
        "B Skew of draws",
        "_estimators.smooth.sampling:_allowances",
        "if noise.shape.skewness",
        "if False",
        "smooth lognormal-noise",
    ),
]


@contextmanager
def without(target, old, new):
    module, name = target.split(":")
    function = reduce(getattr, name.split("."), import_module(f"isogui.engine.{module}"))
    function = getattr(function, "__func__", function)
    source, code, edited = textwrap.dedent(inspect.getsource(function)), function.__code__, {}
    if old not in source:
        raise ValueError(f"{target} no longer holds {old!r}")
    exec(source.replace(old, new), function.__globals__, edited)
    function.__code__ = inspect.unwrap(edited[function.__name__]).__code__
    try:
        yield
    finally:
        function.__code__ = code


def measured(study, replicates):
    """A share, its simulation error and a median width."""
    kind, name, *answer = study.split(" ", 2)
    if answer:
        trials = TESTS if kind == "test" else interval_trials(kind == "smooth")
        return repeat(trials[name], 3 * replicates, 0.95, 1)[answer[0]]
    design, shares, widths = _DESIGNS[name], [], []
    for replicate in range(replicates // 10 if name == "thinned" else replicates):
        arguments = design.draw(np.random.default_rng([1, replicate])) | {"seed": replicate}
        fit = getattr(engine, design.model)(
            **arguments, **{"smooth": True} if kind == "smooth" else {}
        )
        truth = design.truth(fit.points)
        shares.append(np.mean((fit.lower <= truth) & (truth <= fit.upper)))
        widths.append(np.median(fit.upper - fit.lower))
    return np.mean(shares), np.std(shares) / len(shares) ** 0.5, np.median(widths)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--replicates", type=int, default=200)
    options, whole = parser.parse_args(), cache(measured)
    print("| Correction | Study | With | Without | Width without |\n|---|---|---|---|---|")
    for name, target, old, new, *studies in CORRECTIONS:
        for study in studies if any(word in name for word in options.words or [""]) else ():
            share, error, width = whole(study, options.replicates)
            with without(target, old, new):
                other, _, other_width = measured(study, options.replicates)
            ratio = f"{other_width / width:.2f}" if np.isfinite(width) else ""
            print(
                f"| {name} | {study} | {share:.3f} ± {error:.3f} | {other:.3f} | {ratio} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
