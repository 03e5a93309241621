"""The size of a trend against the truth, and the no-effect dose against the textbook tests."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special

from isogui import engine
from isogui.array_types import Floats
from isogui.engine.facade import no_effect_dose
from isogui.study import sampling
from isogui.study.answers.experiments import EXPERIMENTS, Experiment, line
from isogui.study.answers.tally import Trial, TrialResult, trial_study
from isogui.study.tables import Study

Options = dict[str, Any]


def _size(experiment: Experiment, rng: Generator, options: Options) -> Iterator[TrialResult]:
    def straight(x: Floats) -> Floats:
        return np.asarray(x.mean(axis=1))

    arguments = experiment.draw(rng, straight)
    for curve in ("steps", "smooth"):
        found = experiment.fit(arguments, curve=curve, **options).trend_test()
        start, end = experiment.mean(straight, np.array([found.start, found.end]))
        answer = "over the true change" if end > start else "in standard deviations"
        yield TrialResult(f"{curve}, {answer}", found.estimate / (end - start or 1))


def _same_dose(fit: engine.Fit, rejects: list[bool]) -> Iterator[TrialResult]:
    """`rejects` says whether the textbook test finds a trend up to each dose above the control."""
    textbook = max((dose for dose, each in enumerate(rejects, 1) if not each), default=0)
    own = no_effect_dose(fit).dose
    yield TrialResult("the same dose", own == textbook)
    yield TrialResult("a higher dose", own > textbook)


def _cochran_armitage(
    shares: list[float], animals: int, rng: Generator, options: Options
) -> Iterator[TrialResult]:
    dead, rejects = rng.binomial(animals, shares), []
    for count in range(2, len(dead) + 1):
        ranks, share = np.arange(count) - (count - 1) / 2, dead[:count].mean() / animals
        error = np.sqrt(animals * share * (1 - share) * (ranks @ ranks))
        rejects.append(bool(ranks @ dead[:count] > special.ndtri(options["level"]) * error))
    fit = engine.binomial(np.arange(len(dead)), dead, [animals] * len(dead), **options)
    return _same_dose(fit, rejects)


def _williams_statistics(y: Floats) -> Floats:
    """For (..., doses, rows): the isotonic mean at each dose, less the control's, studentised."""
    means, error = y.mean(axis=-1), np.sqrt(y.var(axis=-1, ddof=1).mean(axis=-1) * 2 / y.shape[-1])
    tops = [
        np.max([means[..., first : last + 1].mean(axis=-1) for first in range(1, last + 1)], axis=0)
        for last in range(1, means.shape[-1])
    ]
    return np.asarray((np.array(tops) - means[..., 0]) / error)


@cache
def _williams_table(doses: int, rows: int, level: float) -> Floats:
    noise = np.random.default_rng(0).standard_normal((50_000, doses, rows))
    return np.asarray(np.quantile(_williams_statistics(noise), level, axis=1))


def _williams(
    means: list[float], rows: int, rng: Generator, options: Options
) -> Iterator[TrialResult]:
    y = rng.normal(np.repeat(means, rows)).reshape(-1, rows)
    rejects = _williams_statistics(y) > _williams_table(*y.shape, options["level"])
    fit = engine.regression(
        np.repeat(np.arange(len(y)), rows), y.ravel(), interval="published", **options
    )
    return _same_dose(fit, rejects.tolist())


def _sized(label: str, like: str, **changes: Any) -> Trial:
    return Trial(label, partial(_size, replace(EXPERIMENTS[like], **changes)))


_SIZES = {
    "flat": _sized("No trend, 300 rows", "line", points=line(300), high=0),
    "line": _sized("A rise of 0.5σ, 1,000 rows", "line", points=line(1000), high=0.5),
    "skewed": _sized("The same, lognormal noise", "skewed", points=line(1000), high=0.5),
    "yes-no": _sized("10% to 25%, 2,000 rows", "yes-no", points=line(2000), low=0.1, high=0.25),
    "surface": _sized(
        "A rise of σ, 300 rows, 2 predictors", "line", points=sampling.scattered(300, 2), high=1
    ),
}
_SHARES = (
    ([0.03, 0.03, 0.08, 0.2, 0.5, 0.9], 40),
    ([0.05, 0.05, 0.05, 0.3, 0.9, 1, 1], 30),
    ([0.05, 0.3, 0.35, 0.4, 0.8, 0.85, 0.9], 60),
    ([0.02, 0.02, 0.15, 0.16, 0.25, 0.75, 0.96, 1], 120),
)
_MEANS = (([0, 0, 0.5, 1, 2.0], 8), ([0, 1, 1, 1, 3, 3.0], 5), ([0, 0, 0, 3, 6.0], 4))


def trend_size_study(replicates: int, level: float, seed: int) -> Study:
    return trial_study(_SIZES, "mean", replicates, level, seed)


def no_effect_study(replicates: int, level: float, seed: int) -> Study:
    trials = {
        f"{name}-{number}": Trial(
            f"{name.capitalize()} {truth}, {size} a dose", partial(run, truth, size)
        )
        for name, run, designs in (
            ("shares", _cochran_armitage, _SHARES),
            ("means", _williams, _MEANS),
        )
        for number, (truth, size) in enumerate(designs, 1)
    }
    return trial_study(trials, "share", replicates, level, seed)
