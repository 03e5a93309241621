"""The contrasts' machinery against textbook formulas."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats

from isogui.engine._contrasts.pivots import Pivots
from isogui.engine._contrasts.pooling import in_cells
from isogui.engine._families import BINOMIAL, GAUSSIAN
from isogui.engine._linear.glm import LinearDesign, Projection, fit_glm
from isogui.engine._observations import Observations


def test_projection_agrees_with_the_hat_matrix():
    rng = np.random.default_rng(0)
    strata, units = np.arange(30) % 4, np.arange(30) // 5
    columns, root = rng.normal(size=(30, 2)), rng.uniform(0.5, 2, 30)
    projection = Projection(LinearDesign(strata, np.c_[columns, columns.sum(axis=1)]), root)
    design = np.c_[np.eye(4)[strata], columns] * root[:, None]
    hat = design @ np.linalg.pinv(design)
    assert projection.residuals(np.eye(30)) == pytest.approx(np.eye(30) - hat)
    assert projection.leverages() == pytest.approx(hat.diagonal())
    shared = np.eye(6)[units] * root[:, None]
    shared /= np.linalg.norm(shared, axis=0)
    assert projection.leverages(units) == pytest.approx((shared.T @ hat @ shared).diagonal())


def test_a_logistic_fit_maximises_the_likelihood():
    x, yes = np.arange(6.0), np.array([1, 4, 9, 13, 18, 19])
    rows = Observations(BINOMIAL, x[:, None], 1.0 * yes, np.full(6, 20.0))
    best = optimize.minimize(
        lambda b: -stats.binom.logpmf(yes, 20, special.expit(b[0] + b[1] * x)).sum(), [0, 0]
    ).x
    found = fit_glm(rows, LinearDesign(np.zeros(6, int), x[:, None]))
    assert found.means == pytest.approx(special.expit(best[0] + best[1] * x), abs=1e-3)


@pytest.mark.parametrize("score", [0.5, 2.0, 5.0])
@pytest.mark.parametrize("sides", [(1,), (1, -1)])
@pytest.mark.parametrize("handicap", [0, 0.7])
def test_the_largest_of_correlated_normals(score, sides, handicap):
    covariance = 0.4 * np.eye(5) + 0.6
    pivots = Pivots(np.ones(5), np.full(5, np.inf), np.zeros(5), 0.0, covariance)
    shared = np.linspace(-9, 9, 4001)
    handicaps = handicap * np.array([0, 1, 1, 1, 1])
    bars = score + handicaps[:, None]
    within = special.ndtr((bars - 0.6**0.5 * shared) / 0.4**0.5)
    if len(sides) == 2:
        within -= special.ndtr((-bars - 0.6**0.5 * shared) / 0.4**0.5)
    exact = np.average(1 - within.prod(axis=0), weights=stats.norm.pdf(shared))
    found = pivots.largest_p_value(score * np.eye(5)[0], sides, 0, handicaps)
    assert found == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize("side", [1, -1])
def test_margins_and_scores_are_inverses(side):
    pivots = Pivots(np.array([1, 3.0]), np.array([4, 50.0]), np.array([0.6, -1]), 0.5, np.eye(2))
    assert pivots.scores(side * pivots.margins(0.025, side), side) == pytest.approx(1.959964)


def test_pooling_keeps_totals_levels_and_scatter():
    rng = np.random.default_rng(0)
    x = rng.choice([0.1, 0.3, 0.7], 900)
    rows = Observations(GAUSSIAN, x[:, None], rng.normal(x), rng.uniform(1, 2, 900))
    cells = in_cells(rows, 100)[0]
    assert cells.x[:, 0].tolist() == [0.1, 0.3, 0.7]
    assert cells.weights @ cells.means == pytest.approx(rows.weights @ rows.means)
    whole = rows.weights @ rows.means**2
    assert cells.weights @ cells.means**2 + cells.squares.sum() == pytest.approx(whole)
    assert cells.repeats.sum() == 897
    in_clusters = in_cells(replace(rows, cluster=np.arange(900) % 5), 100)[0]
    assert (len(in_clusters), len(set(in_clusters.cluster))) == (15, 5)
