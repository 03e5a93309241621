"""The default keeps its level on noise where intervals for independent, even noise do not."""

import numpy as np
import pytest

from isogui import engine
from isogui.engine._estimators.steps import calibration
from isogui.engine.facade import simulate_coverage
from isogui.study.designs import DESIGNS
from isogui.study.runner import run_design


@pytest.fixture(autouse=True)
def quick_calibration(monkeypatch):
    monkeypatch.setattr(calibration, "_MOST_REPLICATES", 128)


@pytest.mark.parametrize(
    ("name", "replicates"),
    [
        ("lognormal-levels", 120),
        ("widening-table", 50),
        ("clumped-counts", 120),
        ("litters", 120),
        ("dishes", 120),
        ("batches", 50),
        ("subjects-counts", 50),
        ("correlated-errors", 30),
        ("series", 40),
    ],
)
def test_recommended_keeps_its_level(name, replicates):
    found = run_design(DESIGNS[name], ["recommended", "published"], replicates=replicates)
    assert 0.92 <= found["recommended"].coverage <= 0.985
    assert found["recommended"].worst_fifth >= 0.88 > found["published"].worst_fifth


def test_summary_rows_keep_the_level_at_the_width_of_their_own_spread():
    found = run_design(DESIGNS["summaries"], ["recommended"], replicates=120)["recommended"]
    assert 0.93 <= found.coverage <= 0.98
    assert found.width < 2


@pytest.mark.parametrize(
    "name", ["unheeded-spread", "correlated-errors", "clumped-counts", "dishes"]
)
def test_the_simultaneous_band_holds_and_so_raises_no_false_alarm(name):
    found = run_design(DESIGNS[name], ["simultaneous"], replicates=40)["simultaneous"]
    assert found.all_at_once >= 0.9


def test_a_table_can_be_resampled_as_a_population():
    x = np.repeat(np.arange(1.0, 6), 1000)
    y = x**2 * np.random.default_rng(0).lognormal(0, 0.5, len(x))
    table = engine.regression(x, y, interval="published")
    found = simulate_coverage(
        table, intervals=["recommended", "published"], replicates=100, resample=150
    )
    recommended, published = found.kinds.values()
    assert found.truth == pytest.approx(y.reshape(5, -1).mean(axis=1))
    assert recommended.share.min() >= 0.88 > published.share.min()
    assert recommended.length == pytest.approx(found.oracle_length, rel=0.25)


def test_the_coverage_check_shows_a_failure_on_the_users_own_noise():
    data = DESIGNS["dishes"].draw(np.random.default_rng(0))
    found = simulate_coverage(
        engine.regression(**data), intervals=["recommended", "published"], replicates=60
    )
    assert found.kinds["published"].mean < 0.75
    assert found.kinds["recommended"].mean > 0.9
