"""A first guess is sound, or it is a question. All tables are simulated."""

import numpy as np
import pytest

from isogui.analysis.guessing.proposal import propose
from isogui.analysis.run import analyze
from tests.analysis.tables import codes, settings_of, table_of
from tests.analysis.test_propose import summary

ASKS = "regression"


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def words(flags, no="No", yes="Yes"):
    return np.where(flags, yes, no)


@pytest.mark.parametrize(
    ("time", "flag", "coded"),
    [
        ("Months", "Relapse", lambda event: event * 1),
        ("futime", "status", lambda event: event + 1),
        ("Days", "Censored", lambda event: ~event * 1),
        ("survtime", "survived", lambda event: words(event, "alive", "dead")),
        ("Follow-up", "Vital status", lambda event: words(event, "Alive", "Dead")),
    ],
)
def test_a_censored_time_is_not_fitted_unasked_and_warns_when_it_is(rng, time, flag, coded):
    life, end = rng.exponential(40, 200), rng.uniform(20, 60, 200)
    columns = {time: np.minimum(life, end).round(1), flag: coded(life < end)}
    table = table_of(Size=rng.integers(1, 50, 200), **columns)
    assert summary(propose(table)) == ASKS
    assert time not in summary(propose(table, "binomial", settings_of(response=flag)))
    assert "censored-time" in codes(analyze(table, settings_of("Size", response=time)))


def test_subjects_checked_once_are_not_taken_for_a_censored_time(rng):
    weeks = rng.uniform(0, 80, 200).round(1)
    table = table_of(Weeks=weeks, Dead=(rng.exponential(40, 200) < weeks) * 1)
    assert summary(propose(table)) == "binomial response=Dead +Weeks"


def test_a_count_beside_those_exposed_is_a_share_and_other_endpoints_are_no_predictors(rng):
    dose, size = np.repeat([0, 1, 3, 10], 5), rng.normal(size=20)
    dead = np.clip(dose // 2 + 2 - size.round(), 0, 10).astype(int)
    table = table_of(Dose=dose, Exposed=[10] * 20, Dead=dead, Length=size.round(2))
    assert summary(propose(table)) == "binomial response=Dead trials=Exposed +Dose"


def test_a_screen_is_split_by_compound_and_its_plates_are_no_predictor(rng):
    compound, dose = np.repeat(np.arange(12), 5), np.tile([0.1, 1, 10, 100, 1000], 12)
    table = table_of(
        Plate=[*words(compound > 5, "P1", "P2"), "P1"],
        Compound=[*(f"C-{n:02}" for n in compound), "DMSO"],
        Conc=[*dose, 0],
        RLU=[*((9 - 4 * (compound > 5)) / (1 + dose / 10) + rng.random(60)).round(2), 9],
    )
    assert summary(propose(table)) == "regression response=RLU -Conc by Compound"


@pytest.mark.parametrize("cost", ["Claim cost", "Paid"])
def test_claims_are_not_explained_by_their_cost(rng, cost):
    bonus, exposure = rng.integers(0, 9, 2000), rng.uniform(0.2, 1, 2000).round(2)
    claims = rng.poisson(exposure * 0.8**bonus)
    columns = {"Exposure": exposure, "Claims": claims, cost: claims * rng.integers(50, 900, 2000)}
    table = table_of(Policy=np.arange(2000) + 700_001, Bonus=bonus, **columns)
    assert summary(propose(table)) == "poisson exposure=Exposure response=Claims -Bonus"


def test_a_surveys_yes_no_column_is_its_outcome_and_its_unused_weight_is_named(rng):
    age = rng.integers(20, 80, 500)
    columns = {"Gout": words(rng.random(500) < age / 150), "Survey weight": rng.random(500) + 1}
    table = table_of(Age=age, Waist=rng.normal(90, 9, 500), **columns, PSU=rng.integers(1, 9, 500))
    settings = propose(table)
    assert summary(settings) == "binomial response=Gout +Age"
    assert "sampling-weight-unused" in codes(analyze(table, settings))


def test_of_good_and_bad_loans_the_bad_are_counted(rng):
    rate = rng.uniform(5, 25, 500).round(1)
    status = words(rng.random(500) < rate / 50, "good", "bad")
    settings = propose(table_of(Status=status, int_rate=rate, Price=rng.integers(9, 999, 500)))
    assert (summary(settings), settings.event) == ("binomial response=Status +int_rate", "bad")


def test_place_alone_picks_no_response_among_many_measurements_or_flags(rng):
    size = rng.normal(size=80)
    organs = ("heart", "lung", "liver", "spleen", "kidney")
    measured = {name: (size + rng.normal(size=80)).round(2) for name in organs}
    flags = {name: (size + rng.normal(size=80) > 0) * 1 for name in ("urban", "wed", "union")}
    assert summary(propose(table_of(**measured))) == ASKS
    assert summary(propose(table_of(size=size.round(2), **flags))) == ASKS


def test_a_frequency_table_is_a_question():
    table = table_of(dose=[1, 1, 2, 2, 4, 4], dead=[0, 1] * 3, count=[18, 2, 11, 9, 3, 17])
    assert summary(propose(table)) == ASKS


def test_the_dilution_of_unknowns_is_no_predictor_of_a_standard_curve():
    conc, dilution = [1, 3, 10, 30, 100, "", "", "", ""], [1] * 5 + [2, 10] * 2
    table = table_of(Conc=conc, Dilution=dilution, OD=[1, 2, 6, 13, 20, 11, 3, 9, 4])
    assert summary(propose(table)) == "regression response=OD +Conc"


def test_none_of_many_parts_of_a_total_is_taken_for_the_outcome(rng):
    votes = {name: rng.integers(0, 900, 40) for name in ("red", "blue", "green", "grey", "pink")}
    assert propose(table_of(**votes, Total=sum(votes.values()))).column("trials") is None


def test_a_lots_area_is_a_measurement_though_a_lot_is_a_batch(rng):
    x, area = rng.random(60).round(3), rng.integers(900, 9000, 60)
    table = table_of(x=x, **{"Lot area": area}, y=(x + area / 1000 + rng.random(60)).round(2))
    assert "+Lot area" in summary(propose(table))
    assert len(analyze(table, settings_of("x", adjust="Lot area")).answers["effect"].rows) == 1
