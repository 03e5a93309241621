"""The choice of estimator and of scale, from the keywords to the Method paragraph."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import isogui
from isogui.analysis.estimators.catalog import ESTIMATORS
from isogui.analysis.estimators.smooth import SMOOTH
from isogui.analysis.run import analyze
from isogui.engine._estimators import catalog as engine_catalog
from isogui.engine._estimators.smooth import priors, sampling, surfaces
from isogui.presentation.charts.plots import figure_of
from isogui.presentation.method import method_paragraph, settings_listed
from tests.analysis.tables import rising, scattered, settings_of, table_of

DOSES = {"x": [1, 10, 100, 1000], "y": [2, 8, 12, 18], "n": [20] * 4}
SHARES = {"model": "binomial", "response": "y", "trials": "n", "increasing": "x"}


def paragraph(data, *predictors, interval="recommended", **more):
    settings = settings_of(*predictors, interval=interval, **more)
    return method_paragraph(analyze(table_of(**data), settings))


def test_the_engine_has_the_same_estimators():
    assert list(ESTIMATORS) == list(engine_catalog.ESTIMATORS)


def test_a_further_estimator_needs_only_its_declaration(monkeypatch):
    novel = replace(SMOOTH, key="novel", needs_one_predictor=True, method=lambda _: ["Novel."])
    monkeypatch.setitem(ESTIMATORS, "novel", novel)
    monkeypatch.setitem(engine_catalog.ESTIMATORS, "novel", engine_catalog.ESTIMATORS["smooth"])
    chosen = {"curve": "novel", "interval": "recommended"}
    outcome = analyze(table_of(**rising()), settings_of("x", **chosen))
    assert outcome.groups[0].curve
    assert figure_of(outcome).charts
    assert "Novel." in method_paragraph(outcome)
    assert analyze(table_of(**scattered()), settings_of("a", "-b", **chosen)).estimator.has_blocks


@pytest.mark.parametrize("roles", [{"model": "binomial"}, {"model": "current-status", "time": "x"}])
@pytest.mark.parametrize(("scale", "dose"), [("auto", 10**1.5), ("log", 10**1.5), ("plain", 55)])
def test_the_dose_the_line_and_the_report_follow_the_scale(roles, scale, dose):
    predictors = () if "time" in roles else ("x",)
    settings = settings_of(*predictors, **roles, trials="n", scale=scale, threshold=0.5)
    outcome = analyze(table_of(**DOSES), settings)
    assert outcome.answers["crossing"].rows[0].estimate == pytest.approx(dose)
    assert np.interp(dose, *outcome.groups[0].centred) == pytest.approx(0.5, abs=1e-3)
    assert ("x was read on the log scale" in method_paragraph(outcome)) == (scale != "plain")
    assert "Read between values on" in dict(settings_listed(outcome))


def test_unknowns_follow_the_scale():
    frame = pd.DataFrame({"x": [1, 10, 100, 1000], "y": [1.0, 2, 3, 4]})
    for scale, dose in (("log", 10**1.5), ("plain", 55)):
        found = isogui.analyze(
            frame, response="y", increasing="x", sigma=0.1, reading=2.5, scale=scale
        ).answers.set_index("question")
        assert found.loc["unknown", "estimate"] == pytest.approx(dose)


def test_smooth_is_short_for_the_curve_and_steps_undo_it(tmp_path):
    frame, path = pd.DataFrame(DOSES), tmp_path / "saved.isogui"
    short = isogui.analyze(frame, **SHARES, smooth=True, output=path)
    assert short.results.equals(isogui.analyze(frame, **SHARES, curve="smooth").results)
    assert short.results.equals(isogui.analyze(path, smooth=False).results)
    assert isogui.analyze(path, curve="steps").results["block_size"].notna().all()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        (SHARES | {"smooth": True, "curve": "steps"}, "not both"),
        (SHARES | {"smooth": True, "scale": "log"}, "is for steps along a single numeric"),
        (SHARES | {"increasing": ["x", "z"], "scale": "log"}, "single numeric predictor"),
        (SHARES | {"increasing": "grade", "scale": "log"}, "single numeric predictor"),
        (SHARES | {"increasing": "z", "scale": "log"}, "negative"),
        ({"model": "density", "response": "x", "curve": "smooth"}, "not for this model"),
        ({"model": "density", "response": "x", "scale": "log"}, "not for model="),
    ],
)
def test_a_choice_that_cannot_hold_is_refused(keywords, message):
    more = {"z": [-1, 0, 1, 2], "grade": ["none", "low", "medium", "high"]}
    with pytest.raises(ValueError, match=message):
        isogui.analyze(pd.DataFrame(DOSES | more), **keywords)


def test_the_smooth_method_gives_the_engines_constants():
    curve = paragraph(rising(), "x", curve="smooth")
    surface = paragraph(scattered(), "a", "-b", curve="smooth")
    assert "P-spline" in curve
    assert "multiplied by {:g} to {:g}".format(*priors._UNDERSMOOTHING) in curve
    assert "analysis of variance" in surface
    assert "multiplied by {:g} to {:g}".format(*surfaces._UNDERSMOOTHING) in surface
    assert sampling._ESTIMATE_SPREAD == 0.5
    assert "half the posterior's spread" in curve


def test_the_method_claims_only_what_was_done():
    assert "simulated on the observed design" in paragraph(rising(), "x")
    assert "simulated" not in paragraph(DOSES, "x", model="binomial", trials="n")
    assert "from repeats" in paragraph(rising(), "x")
    assert "from repeats" not in paragraph(rising(), "x", sigma=1.0)
    assert "noise model" not in paragraph(rising(), "x", interval="published")
    batches = rising() | {"batch": ["a", "b"] * 20}
    assert "generalised linear model" in paragraph(batches, "x", adjust="batch")
    assert "generalised linear model" not in paragraph(batches, "x")
