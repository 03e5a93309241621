"""Take each of the engine's tuned corrections out in turn, and print what that costs.

    python -m scripts.ablate [--replicates 200] [WORD ...]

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
CORRECTIONS = """
Variance function | _noise.spread:estimate_spread
    changes is not False | False | steps unheeded-spread | steps lognormal-levels
Skew of the limits | _noise.shape:skew_factors
    skewness * ( | 0 * ( | steps lognormal-levels
Its short side shrinks less | _noise.shape:skew_factors
    _SHORT_SIDE | 1 | steps lognormal-levels
Clusters against their neighbours | _noise.clusters:correlation_across_points
    cancelled > 0.5 | False | steps batches
Memory beyond the window | _noise.serial:estimate_serial
    _BEYOND_WINDOW | 0 | steps long-memory
Blocks without events | _estimators.steps.recommended:_telling_size
    tied.any() | False | steps yes-no-rows
Calibrating the tightened band | _estimators.steps.calibration:_band_factor
    quantile(tightened | quantile(plain | steps idle-predictor
Thinning | _estimators.steps.recommended:RecommendedBand._cell_limits
    self._thinning is not None | False | steps thinned
Undersmoothing | _estimators.smooth.averaging:ModelAverage.__init__
    priors.undersmoothing | 1 | smooth two-rises | smooth bottleneck
Local bends | _estimators.smooth.priors:curve_priors
    in _BENDS: | in (): | smooth jump
Scales of a surface | _estimators.smooth.fitting:UnconstrainedFit._choose_scales
    any(scales) | False | smooth log-surface
Margins at a share of 0 | _estimators.smooth.margins:limit_margins
    not sample.family.discrete | True | smooth onset
Error that does not cancel | _questions.combining:_discounted
    _UNCANCELLED | 1 | steps subjects change
Change in a share | _questions.trend:trend_test
    analysis.family is BINOMIAL | False | steps shares change
Overshoot of a smooth change | _questions.trend:trend_test
    analysis.curve.is_continuous | False | smooth doses change
Bends between standards | _questions.prediction:_between_standards
    _BEND_ALLOWANCE | 0 | steps standards unknown, 2 readings
Handicap on steps and ramps | _questions.trend:trend_p_value
    _MOST_HANDICAP | 0 | test power power: trend, line
Rise between unshared doses | _contrasts.inference:_interpolation_variance
    _UNKNOWN_RISE | 0 | test interleaved 2 groups
Moderated variances | _contrasts.variance:_moderation
    ** shrinkage | ** 0 | test skewed-groups 8 groups
"""


def corrections():
    for entry in CORRECTIONS.strip().replace("\n    ", " | ").splitlines():
        yield entry.split(" | ")


@contextmanager
def without(target, old, new):
    module, name = target.split(":")
    function = reduce(getattr, name.split("."), import_module(f"isogui.engine.{module}"))
    source, code, edited = textwrap.dedent(inspect.getsource(function)), function.__code__, {}
    if old not in source:
        raise ValueError(f"{target} no longer holds {old!r}")
    exec(source.replace(old, new), function.__globals__, edited)
    function.__code__ = edited[function.__name__].__code__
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
    for name, target, old, new, *studies in corrections():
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
