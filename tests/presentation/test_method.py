"""The notes and the Method paragraph say what happened with these data."""

import numpy as np
import pytest

from isogui.analysis.outcome import Selection
from isogui.analysis.phrases import point_card
from isogui.analysis.run import analyze
from isogui.engine._noise import serial
from isogui.presentation import method
from tests.analysis.tables import note, rising, settings_of, table_of
from tests.analysis.test_estimators import paragraph
from tests.presentation.test_adjusted import adjusted


@pytest.mark.parametrize(("second", "count"), [(12, "12"), (9, "9 to 12")])
def test_clusters_are_counted_within_a_group(second, count):
    rng, who = np.random.default_rng(0), np.repeat(np.arange(12 + second), 4)
    x = np.tile([1, 2, 3, 4], 12 + second)
    y = x + 3 * np.cos(2.0 * who) + rng.uniform(-1, 1, len(x))
    table = table_of(x=x, y=y, who=who, arm=np.where(who < 12, "a", "b"))
    outcome = analyze(table, settings_of("x", interval="recommended", cluster="who", group="arm"))
    for text in (note(outcome, "allowed-for").text, method.method_paragraph(outcome)):
        assert f"within each cluster ({count} in a group)" in text


@pytest.mark.parametrize("model", ["poisson", "binomial", "gamma", "regression"])
def test_a_weighted_block_size_is_called_so(model):
    behind = dict(point_card(adjusted(model), Selection(0, "fit", 0)).details)["Behind it"]
    assert ("weighted by the covariates' effects" in behind) == (model in ("poisson", "binomial"))


def test_the_method_names_a_level_that_took_no_part():
    text = method.method_paragraph(adjusted("poisson", [(x, 0, "C") for x in (1, 2, 3, 4)]))
    assert "The rows with site = C had no events, and took no part in the curve." in text
    assert "no part" not in method.method_paragraph(adjusted("poisson"))


def test_the_method_says_whether_serial_correlation_was_found():
    assert method._LEAST_SERIES == serial._LEAST_POINTS
    assert "too few points to test for serial correlation" in paragraph(rising(19), "x")
    assert "none of 0.1 or more was found" in paragraph(rising(), "x")
    x = np.arange(300)
    streaks = np.convolve(np.random.default_rng(0).normal(size=305), np.ones(6), "valid")
    assert "it was found, and allowed for" in paragraph({"x": x, "y": x / 50 + streaks}, "x")


def test_the_method_says_where_the_trend_was_measured():
    assert "between two points with rows beyond them" in paragraph(rising(), "x")
    doses = rising() | {"x": np.repeat([0, 1, 2, 4], 10)}
    assert "between the lowest and the highest x." in paragraph(doses, "x")
