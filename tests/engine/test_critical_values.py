import numpy as np
import pytest

from isogui.engine._estimators.steps.critical_table import LEVELS, STANDARD_ERRORS, VALUES
from isogui.engine._estimators.steps.critical_values import critical_value
from isogui.study import paper_figures

KINDS = [
    (kind, d) for kind in ("published", "conservative", "max-min", "oracle") for d in range(1, 7)
] + [("likelihood-ratio", 1)]
MANY_LEVELS = np.linspace(0.5, 0.999, 500)


def curve(kind, d):
    return np.array([critical_value(kind, d, level) for level in MANY_LEVELS])


def test_printed_figures_are_returned_exactly():
    assert [critical_value("published", d, 0.95) for d in (1, 2, 3)] == [2.11, 1.80, 1.63]
    assert [critical_value("published", d, 0.90) for d in (1, 2, 3)] == [1.68, 1.42, 1.30]
    assert [critical_value("oracle", d, 0.95) for d in (1, 2, 3)] == [1.9964, 1.85, 1.78]
    assert critical_value("likelihood-ratio", 1, 0.95) == 2.26916


@pytest.mark.parametrize(("kind", "d"), KINDS)
def test_values_rise_with_the_level_and_do_not_jump_at_printed_figures(kind, d):
    values = curve(kind, d)
    assert values[0] > 0
    assert (np.diff(values) > 0).all()
    for level in (0.9, 0.95):
        around = [critical_value(kind, d, level + step) for step in (-1e-9, 1e-9)]
        assert around == pytest.approx([critical_value(kind, d, level)] * 2, abs=1e-6)


@pytest.mark.parametrize("d", range(1, 7))
def test_conservative_is_at_least_published_in_as_many_predictors_or_fewer(d):
    conservative = curve("conservative", d)
    for fewer in range(1, d + 1):
        assert (conservative >= curve("published", fewer)).all()


def test_max_min_is_published_in_one_predictor():
    assert np.array_equal(curve("max-min", 1), curve("published", 1))


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_simulated_table_agrees_with_the_papers_tables_before_any_scaling(d):
    printed = np.mean(paper_figures.CRITICAL_VALUES[d], axis=0)
    simulated = [VALUES["published", d][LEVELS.index(level)] for level in paper_figures.LEVELS]
    assert simulated == pytest.approx(printed, abs=0.04)


def test_the_simulated_table_agrees_with_limits_known_from_other_work():
    at = LEVELS.index(0.95)
    assert VALUES["oracle", 1][at] == pytest.approx(1.9964, abs=0.02)
    assert VALUES["likelihood-ratio", 1][at] == pytest.approx(2.26916, abs=0.04)


def test_every_value_has_a_small_recorded_error():
    assert STANDARD_ERRORS.keys() == VALUES.keys()
    for key, values in VALUES.items():
        shares = np.divide(STANDARD_ERRORS[key], values)
        assert shares[LEVELS.index(0.95)] < 0.02, key
        assert shares.max() < 0.1, key


@pytest.mark.parametrize("level", [0.49, 0.9991, float("nan")])
def test_a_level_outside_the_table_is_refused(level):
    with pytest.raises(ValueError, match="level"):
        critical_value("published", 1, level)
