import numpy as np
import pytest

from isogui.analysis.outcome import Selection
from isogui.analysis.phrases import point_card
from isogui.analysis.problems import AnalysisError
from isogui.analysis.run import analyze
from tests.analysis.tables import settings_of, table_of

TABLE = table_of(x=[1, 2, 3, 4, 5], y=[3, 9, 14, 30, 41], years=[900, 1100, 1000, 1200, 800])


def rates(**more):
    settings = settings_of("x", model="poisson", exposure="years", interval="recommended", **more)
    return analyze(TABLE, settings.with_excluded([4]))


def test_a_rate_per_thousand_is_the_same_fit_on_another_scale():
    plain, scaled = rates(), rates(per="1000")
    for name in ("estimate", "lower", "upper"):
        np.testing.assert_allclose(scaled.by_row(name), 1000 * plain.by_row(name), 1e-6)
    assert scaled.value.name == "Rate of y per 1,000 years"
    assert point_card(scaled, Selection(0, "fit", 0)).details[0][1] == "900 units of years"
    assert scaled.excluded.y == pytest.approx([41 / 0.8])


def test_another_base_is_refused_in_words():
    with pytest.raises(AnalysisError, match="100000"):
        rates(per="7")
