import numpy as np
import pytest
from scipy.special import ndtri

from isogui.engine._estimators.steps.critical_values import critical_value
from isogui.study import pivots
from isogui.study.pivots import paper_scenarios, plane, quantiles, simulate_pivots

AT_95 = np.array([0.95])


def test_a_steep_plane_pools_nothing_so_its_pivot_is_normal():
    errors = simulate_pivots(plane(4, 1e3, 1e3), 8_000, seed=0)
    value, error = quantiles(errors["published"], AT_95)
    assert value == pytest.approx(1.96, abs=3 * error[0])
    assert errors["max-min"] == pytest.approx(errors["published"])


def test_a_fresh_simulation_on_a_line_gives_the_shipped_values():
    errors = simulate_pivots(paper_scenarios(1, side=20_000)[1], 200, seed=1)
    for kind in ("published", "oracle"):
        value, error = quantiles(errors[kind], AT_95)
        assert error < 0.04
        assert value == pytest.approx(critical_value(kind, 1, 0.95), abs=3 * error[0])


def test_the_seed_decides_the_result_and_the_batch_size_does_not(monkeypatch):
    scenario = plane(6, 2, 5)
    whole = simulate_pivots(scenario, 21, seed=3)["published"]
    monkeypatch.setattr(pivots, "_CELLS_A_BATCH", 1)
    assert simulate_pivots(scenario, 21, seed=3)["published"] == pytest.approx(whole)
    assert simulate_pivots(scenario, 21, seed=4)["published"] != pytest.approx(whole)


def test_standard_errors_match_theory_and_gain_nothing_from_copies_within_a_replicate():
    draws = np.random.default_rng(0).standard_normal((40_000, 1))
    density = np.exp(-(ndtri(0.95) ** 2) / 2) / np.sqrt(2 * np.pi)
    theory = np.sqrt(0.95 * 0.05 / len(draws)) / density
    for values in (draws, np.tile(draws, 5)):
        assert quantiles(values, AT_95)[1] == pytest.approx(theory, rel=0.25)
