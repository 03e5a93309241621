"""Every answer agrees with itself, on seeded tables with trends near the edge of being shown."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from isogui.analysis.run import analyze
from tests.analysis.tables import settings_of, table_of

MODELS = ("regression", "binomial", "poisson", "gamma")
BROKEN = re.compile(r"\bnan\b|None|∞|\binf\b|= [.;)]|  |\(\)| [.,;]( |$)|[{}]")


def outcome_of(seed):
    rng, model = np.random.default_rng(seed), MODELS[seed % 4]
    groups, width = rng.integers(1, 4), 1 + (seed % 5 == 4)
    size = 20 * groups
    x = (
        rng.choice([0, 1, 2, 4, 8], size)
        if rng.random() < 0.7
        else rng.uniform(0, 8, size).round(2)
    )
    arm, z, sign = np.arange(size) % groups, rng.integers(0, 3, size), rng.choice([1, -1])
    slope = rng.choice([-0.1, 0, 0.05, 0.1, 0.4], groups)[arm]
    score = sign * slope * (x - 3) + rng.normal(0, 0.3, groups)[arm] + 0.2 * z * (width - 1)
    y = {
        "regression": rng.normal(5 + score, 0.6).round(2),
        "binomial": rng.binomial(6, 1 / (1 + np.exp(-2 * score))),
        "poisson": rng.poisson(np.exp(score + rng.choice([-2, 1]))),
        "gamma": rng.gamma(4, np.exp(score)).round(3),
    }[model]
    site = np.array([*"pq"])[rng.permutation(size) % 2]
    table = table_of(x=x, z=z, y=y, n=[6] * size, arm=np.array([*"abc"])[arm], site=site)
    settings = settings_of(
        *["x" if sign > 0 else "-x", "z"][:width],
        model=model,
        interval="recommended",
        curve="smooth" if seed % 3 == 2 else "steps",
        trials="n" if model == "binomial" else None,
        adjust="site" if seed % 7 == 3 else None,
        group="arm" if groups > 1 else None,
        threshold=0.5 if model == "binomial" else float(y.mean()),
        effect_dose=0.5,
        extra_risk=0.1,
        percent_of_control=(0.8, 1.2),
        reading=(float(y.mean()), float(y.max())),
        at=(("x", "z")[:width], (3.0, 1.0)[:width]),
        **dict.fromkeys(["no_effect", "prediction", "difference"], True),
    )
    guessed = tuple(replace(each, guessed=seed % 6 == 1) for each in settings.predictors)
    return analyze(table, replace(settings, predictors=guessed), surfaces=False)


def check_row(outcome, row):
    assert not row.lower > row.upper
    assert not row.one_sided > row.estimate
    for value in row.between or (row.estimate,):
        slack = 1e-9 * abs(value) if math.isfinite(value) else 0
        assert not value + slack < row.lower
        assert not value - slack > row.upper
    if outcome.model.percent and row.is_between_shares:
        assert not np.greater(np.abs([row.lower, row.upper]), 1).any()
    if not math.isnan(row.p_value) and not math.isnan(row.lower):
        none = 1 if row.question == "effect" and outcome.model.effects_multiply else 0
        if row.p_value > 0.05:
            assert row.lower <= none <= row.upper
        elif "whole curves" not in row.detail:
            assert not row.lower < none < row.upper
    if row.question in ("crossing", "unknown"):
        assert math.isnan(row.estimate) == bool(row.instead)
    if row.question == "no-effect":
        assert not row.lowest_effect <= row.estimate
        assert not row.p_value > 0.05


@pytest.mark.parametrize("seed", range(30))
def test_every_answer_agrees_with_itself(seed):
    outcome = outcome_of(seed)
    for answer in outcome.answers.values():
        for sentence in (answer.headline, *answer.sentences):
            assert not BROKEN.search(sentence)
        for row in answer.rows:
            check_row(outcome, row)
    trend = outcome.answers["trend"]
    if all(row.p_value > 0.05 for row in trend.rows):
        assert " is not shown to " in trend.headline
        assert " by " not in trend.headline
    for mark in getattr(outcome.answers.get("prediction"), "marks", ()):
        fit = outcome.groups[mark.group].fit
        rounding = outcome.model.key == "poisson"  # A count's range is in whole numbers.
        assert ((mark.lower - rounding <= fit.lower) & (fit.upper <= mark.upper + rounding)).all()
