"""New data like the user's, around a known truth."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from isogui.array_types import Floats
from isogui.engine._analysis import Analysis
from isogui.engine._estimators.steps.paper_sigma import panel_dispersion
from isogui.engine._pilots import smoothed_rows
from isogui.engine._problem import FitProblem
from isogui.engine._sample import Sample
from isogui.engine._simulation.noise_draws import NoiseDraws
from isogui.engine._simulation.results import KnownTruth

Draw = Callable[[np.random.Generator], FitProblem]


@dataclass(frozen=True)
class Simulator:
    """The `truth` at some `points`, and a way to draw the user's problem with new data."""

    points: Floats
    truth: Floats
    draw: Draw
    observed_only: bool = False
    """Whether a point counts only in the data sets that have a row there."""


def own_noise(analysis: Analysis) -> Simulator:
    """Noise like the user's, around the smoothed fit.

    Covariates stay in the new data, with no effect, so that the cost of estimating one counts.
    """
    problem = analysis.problem
    if problem.model == "density":
        return _density(problem, analysis.sample)
    if problem.model == "panel_count":
        truth = smoothed_rows(analysis.sample)
        draw = _panel(problem, analysis.sample, truth)
    else:
        noise = analysis.changed(noise="auto").noise()
        truth = smoothed_rows(noise.sample)
        draw = NoiseDraws(problem, noise, truth).draw
    points, first = np.unique(problem.rows.x, axis=0, return_index=True)
    return Simulator(points, truth[first], draw)


def known_truth(problem: FitProblem, truth: KnownTruth, at: Floats | None) -> Simulator:
    """Independent normal noise around a known regression function."""
    means, spread = truth.function(problem.rows.x), truth.sigma / np.sqrt(problem.rows.weights)
    points = np.unique(problem.rows.x, axis=0) if at is None else at
    known = None if problem.known_scale is None else truth.sigma
    plain = replace(problem, known_scale=known).with_rows(squares=None, repeats=None)
    return Simulator(
        points, truth.function(points), lambda rng: plain.with_rows(y=rng.normal(means, spread))
    )


def resampled(problem: FitProblem, size: int) -> Simulator:
    """The rows as a population, from which `size` rows or clusters are drawn with replacement.

    The truth is the estimate from all rows: the cells' own means, wherever those are monotone.
    """
    whole = Analysis(replace(problem, curve="steps")).band(None, "published")

    def rows(rng: np.random.Generator) -> FitProblem:
        return problem.take(rng.integers(len(problem.rows), size=size))

    if problem.rows.cluster is None:
        return Simulator(whole.points, whole.estimate, rows, observed_only=True)
    codes = problem.rows.cluster_codes
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])

    def clusters(rng: np.random.Generator) -> FitProblem:
        drawn = [members[index] for index in rng.integers(len(members), size=size)]
        # A cluster that is drawn twice counts as two.
        labels = np.repeat(np.arange(size), list(map(len, drawn)))
        return problem.take(np.concatenate(drawn)).with_rows(cluster=labels)

    return Simulator(whole.points, whole.estimate, clusters, observed_only=True)


def _panel(problem: FitProblem, sample: Sample, truth: Floats) -> Draw:
    """Each subject gets a gamma-distributed rate; events come in bursts if the data's do."""
    codes = sample.rows.cluster_codes
    order = np.lexsort((sample.means, sample.x[:, 0], codes))
    base, growth = panel_dispersion(sample, truth)
    subjects, means = codes[order], truth[order]
    first = np.diff(subjects, prepend=-1) > 0
    expected = np.where(first, means, np.diff(means, prepend=0)).clip(0)
    growth, bursts = max(growth, 1e-9), max(base - 1, 1e-9)

    def draw(rng: np.random.Generator) -> FitProblem:
        rates = rng.gamma(1 / growth, growth, subjects[-1] + 1)[subjects]
        new = rng.poisson(rng.gamma(expected * rates / bursts, bursts))
        running, counts = np.cumsum(new), np.empty(len(new))
        counts[order] = running - (running - new)[np.searchsorted(subjects, subjects)]
        return problem.with_rows(y=counts)

    return draw


def _density(problem: FitProblem, rates: Sample) -> Simulator:
    edges = np.append(problem.start, rates.rows.x)
    widths = np.diff(edges)
    truth = smoothed_rows(rates)
    truth /= (truth * widths).sum()
    distribution = np.append(0, np.cumsum(truth * widths))

    def draw(rng: np.random.Generator) -> FitProblem:
        return problem.with_rows(x=np.interp(rng.random(problem.rows.x.shape), distribution, edges))

    return Simulator((edges[1:] - widths / 2)[:, None], truth, draw)
