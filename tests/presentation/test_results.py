import numpy as np

from isogui.analysis.outcome import Selection
from isogui.analysis.run import analyze
from isogui.presentation.tables.results import results
from isogui.sheets.table import Column, Kind
from tests.analysis.tables import rising, scattered, settings_of, table_of
from tests.report import analyses


def names(found):
    return list(found.frame)


def test_rows_and_selections_correspond():
    table = table_of(**scattered(), arm=["p", "q"] * 40)
    asked = analyses.asking(a=[0.5], b=[0.5])
    outcome = analyze(table, settings_of("-b", "a", group="arm", inputs=asked, compared="max-min"))
    found = results(outcome)
    assert names(found)[:7] == ["arm", "b", "a", "estimate", "lower", "upper", "block_size"]
    assert len(found.frame) == 82
    assert found.frame["point"].tolist() == ["observed"] * 80 + ["asked"] * 2
    for row in range(len(found.frame)):
        selection = found.selection(row)
        assert found.row(selection) == row
        assert found.frame["arm"][row] == outcome.groups[selection.group].label
        assert found.frame["lower"][row] == outcome.fit_of(selection).lower[selection.index]
        compared = outcome.compared_fit_of(selection).upper[selection.index]
        assert found.frame["compared_upper"][row] == compared
    assert found.row(Selection(0, "surface", 0)) is None
    assert len(results(outcome, ("asked",)).frame) == 2


def test_the_users_names_never_displace_the_four_that_scripts_rely_on():
    data = rising()
    table = table_of(lower=data["x"], sigma=np.arange(40) % 2, y=data["y"])
    found = names(results(analyze(table, settings_of("lower", "sigma"))))
    assert found[:6] == ["lower_", "sigma", "estimate", "lower", "upper", "block_size"]
    assert len(set(found)) == len(found)


def test_the_frame_has_real_dates_and_shares_the_fits_numbers():
    days = np.array([-200_000.25, 19766.5, 400_000])
    table = analyses.table_of(Column("day", Kind.DATE, days), analyses.numbers("y", [1, 2, 3]))
    outcome = analyses.fitted(table, "y", "day")
    found = results(outcome)
    assert str(found.frame["day"][1]) == "2024-02-13 12:00:00"
    day, estimate, *_ = found.fields(titled=True)
    assert day.values.tolist() == days.tolist()
    assert np.shares_memory(estimate.values, outcome.groups[0].fit.estimate)


def test_a_smooth_fit_keeps_the_columns_of_steps_but_shows_people_no_blank_ones():
    table = table_of(**rising())
    steps, smooth = (
        results(analyze(table, settings_of("x", interval="recommended", curve=s)))
        for s in ("steps", "smooth")
    )
    assert names(smooth) == names(steps)
    shown = [field.name for field in smooth.fields(titled=True, workings=False)]
    assert shown == ["x", "Estimate", "Lower 95%", "Upper 95%"]


def test_people_get_a_range_where_no_rows_are_behind_a_step_estimate():
    table = analyses.table_of(analyses.numbers("x", [1, 2, 4]), analyses.numbers("y", [1, 3, 9]))
    found = results(analyses.fitted(table, "y", "x", inputs=analyses.asking(x=[3.0, 4.0])))
    assert found.frame["estimate"].tolist() == [1, 3, 9, 6, 9]
    for titled, between in ((True, "3.0 to 9.0"), (False, "6.0")):
        estimate = found.fields(titled=titled)[1]
        assert [estimate.text(row) for row in (3, 4)] == [between, "9.0"]


def test_a_damaged_threshold_leaves_the_results_whole():
    outcome = analyses.doses(inputs=(("threshold", "three"),))
    assert outcome.answers["crossing"].problem
    assert "threshold" not in results(outcome).frame
