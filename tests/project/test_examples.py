from dataclasses import replace

import numpy as np
import pytest

from isogui.analysis.models.catalog import MODELS
from isogui.analysis.run import analyze
from isogui.bundled import resource
from isogui.project.examples import EXAMPLES, load_example


def test_every_model_and_every_kind_of_regression_has_an_example():
    assert {example.model for example in EXAMPLES} == set(MODELS)
    regressions = [example.settings for example in EXAMPLES if example.model == "regression"]
    assert {len(settings.predictors) for settings in regressions} == {1, 2, 3}
    assert any(settings.group for settings in regressions)


def test_every_table_is_an_example_that_is_credited_or_called_simulated():
    tables = {file.stem for file in resource("examples").glob("*.csv")}
    assert tables == {example.name for example in EXAMPLES}
    credits = resource("examples", "CREDITS.txt").read_text(encoding="utf-8")
    for example in EXAMPLES:
        assert (f"{example.name}.csv" in credits) != ("Simulated" in example.credit)


@pytest.mark.parametrize("name", [example.name for example in EXAMPLES])
def test_an_example_opens_without_a_question_and_has_a_fit(name):
    project = load_example(name)
    assert not project.table.detected.needs_preview
    quick = replace(project.settings, interval="published", curve="steps")
    for group in analyze(project.table, quick, surfaces=False).groups:
        assert np.ptp(group.fit.estimate) > 0
