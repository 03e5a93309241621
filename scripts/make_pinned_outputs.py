"""Run the engine on seeded, simulated data, and store its outputs for the tests to recompute.

    python -m scripts.make_pinned_outputs

The table says what the engine does, not that it is right. Make it again after a deliberate change,
and read the difference: a line that you did not expect to move is a finding.
"""

import json
import zlib
from collections.abc import Callable
from dataclasses import asdict, fields
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import expit

from isogui import engine
from isogui.engine import facade

TABLE = Path(__file__).resolve().parents[1] / "tests/engine/anchors/pinned_outputs.json"
DOSES = np.array([0, 1, 3, 10, 30, 100.0])


# Simulated data. Each function gives a model and its arguments.


def design(rng, n, axes=1):
    return rng.uniform(0, 1, (n, axes)).round(6)


def rise(x):
    return expit(8 * (x.mean(axis=1) - 0.45)) + 0.3 * x[:, 0]


def streaks(rng, n, rho):
    return lfilter([(1 - rho**2) ** 0.5], [1, -rho], rng.normal(size=n))


ERRORS = {
    "normal": lambda rng, x: rng.normal(size=len(x)),
    "none": lambda rng, x: np.zeros(len(x)),
    "uneven": lambda rng, x: rng.normal(size=len(x)) * np.exp(3 * x[:, 0] - 2),
    "long above": lambda rng, x: rng.exponential(size=len(x)) - 1,
    "long below": lambda rng, x: 1 - rng.exponential(size=len(x)),
    "heavy": lambda rng, x: rng.standard_t(2.5, len(x)),
    "heavy uneven": lambda rng, x: rng.standard_t(1.5, len(x)) * np.exp(5 * x[:, 0] - 4),
    "wild where quiet": lambda rng, x: (
        rng.normal(size=len(x)) * np.where(x[:, 0] < 0.5, 0.01, 1) + (np.arange(len(x)) % 50 == 0)
    ),
    "serial": lambda rng, x: streaks(rng, len(x), 0.6)[x[:, 0].argsort().argsort()],
    "outlier": lambda rng, x: rng.normal(size=len(x)) + 30 * (np.arange(len(x)) == 17),
}
CURVES = {
    "rise": rise,
    "flat": lambda x: 0.5 + 0 * x[:, 0],
    "weak": lambda x: 0.5 + 0.2 * x.mean(axis=1),
    "fall": lambda x: 1.4 - rise(x),
    "peak": lambda x: 2 * np.sin(2.6 * x[:, 0]),
    "dip": lambda x: 8 * (x[:, 0] - 0.35) ** 2,
    "drop": lambda x: 2 * x[:, 0] - 1.5 * (x[:, 0] > 0.6),
    "jump": lambda x: 2.0 * (x[:, 0] > 0.55) + 0.3 * x[:, -1],
    "bend": lambda x: 40 * (x[:, 0] - 0.6).clip(0),
}
CLUSTERS = {
    "nested": lambda x: np.unique(x[:, 0], return_inverse=True)[1] * 4 + np.arange(len(x)) % 4,
    "crossed": lambda x: np.arange(len(x)) % 12,
    "batches": lambda x: x[:, 0].argsort().argsort() * 14 // len(x),
    "many": lambda x: np.arange(len(x)) // 5,
    "three": lambda x: np.arange(len(x)) % 3,
    "one": lambda x: np.zeros(len(x), int),
}


def simulate(
    rng,
    model="regression",
    n=80,
    axes=1,
    *,
    levels=None,
    doses=False,
    truth="rise",
    errors="normal",
    sd=0.2,
    clusters=None,
    covariates=False,
    trials=12,
    shift=0.0,
    **options,
):
    """A fit. For counts and amounts, `sd` is that of an extra error on the scale of the link."""
    x = design(rng, n, axes)
    if levels or doses:
        levels = levels or len(DOSES)
        cell = np.arange(n) * levels**axes // n
        x = np.column_stack(np.unravel_index(cell, (levels,) * axes)) / (levels - 1)
    y = CURVES[truth](x) + shift + sd * ERRORS[errors](rng, x)
    if clusters:
        options["cluster"] = labels = CLUSTERS[clusters](x)
        y += 0.25 * rng.normal(size=labels.max() + 1)[labels]
    if covariates:
        age, site = rng.normal(50 + 10 * x[:, 0], 8).round(2), rng.integers(3, size=n)
        options["adjust"] = pd.DataFrame({"age": age, "site": np.array(list("abc"))[site]})
        y += 0.006 * (age - 55) + 0.08 * site
    if doses:
        x = DOSES[np.rint(x * (levels - 1)).astype(int)]
    if model == "binomial":
        sizes = rng.integers((trials + 1) // 2, trials + 1, n)
        return engine.binomial(x, rng.binomial(sizes, expit(4 * y - 2.5)), sizes, **options)
    if model == "poisson":
        exposure = rng.uniform(0.5, 2, n).round(2)
        return engine.poisson(x, rng.poisson(exposure * np.exp(2 * y)), exposure, **options)
    if model == "gamma":
        return engine.gamma(x, (np.exp(2 * y) * rng.gamma(5, 0.2, n)).round(8), **options)
    return engine.regression(x, y.round(8), **options)


def summaries(rng, **options):
    sizes = rng.integers(4, 12, len(DOSES))
    means = expit(np.log(DOSES + 0.1) - 2) + rng.normal(0, 0.2 / np.sqrt(sizes))
    sds = 0.2 * np.sqrt(rng.chisquare(sizes - 1) / (sizes - 1))
    return engine.regression(DOSES, means, weights=sizes, sd=sds, **options)


def weighted(rng, **options):
    x, weights = design(rng, 60), rng.integers(0, 6, 60)
    y = 1000 + rise(x) + rng.normal(0, 0.3 / np.sqrt(weights.clip(1)))
    return engine.regression(x, y, weights=weights, **options)


def density(rng, scale=1.0, **options):
    return engine.density(1 + rng.exponential(scale, 120).round(2), start=1, **options)


def current_status(rng, **options):
    time = rng.uniform(0, 3, 150).round(2)
    return engine.current_status(time, rng.exponential(size=150) < time, **options)


def panel(rng, subjects=25, **options):
    gaps = rng.integers(1, 4, (subjects, 5))
    new = rng.poisson(gaps * rng.gamma(3, 1 / 3, (subjects, 1)))
    subject, time = np.repeat(np.arange(subjects), 5), gaps.cumsum(axis=1).ravel()
    return engine.panel_count(subject, time, new.ravel(), cumulative=False, **options)


def level_without_events(rng, **options):
    x, site = design(rng, 90), np.arange(90) % 3
    counts = rng.poisson(np.exp(rise(x))) * (site > 0)
    adjust = pd.DataFrame({"site": np.array(list("abc"))[site]})
    return engine.poisson(x, counts, adjust=adjust, **options)


def constant_predictor(rng, **options):
    x = design(rng, 50, 2)
    y = x[:, 0] - x[:, 1] + rng.normal(0, 0.1, 50)
    return engine.regression(np.c_[np.ones(50), x], y, increasing=[True, True, False], **options)


def exact(rng, values, model=engine.regression, **options):
    return model(np.arange(len(values)), values, **options)


def other_reference(rng, **options):
    site = pd.DataFrame({"site": np.array(list("abc"))[np.arange(60) // 20], "z": rng.random(60)})
    x, adjust = design(rng, 40), facade.code_covariates(site).take(np.arange(20, 60))
    return engine.regression(x, rise(x) + rng.normal(0, 0.2, 40), adjust=adjust, **options)


def skewed_amounts(rng, **options):
    x = design(rng, 300)
    return engine.gamma(x, np.exp(rise(x)) * (2 + rng.exponential(size=300)), **options)


def running_counts(rng, **options):
    totals = rng.poisson(2, (12, 4)).cumsum(axis=1).ravel()
    return engine.panel_count(np.arange(48) // 4, np.arange(48) % 4 + 1, totals, **options)


def few_overdispersed(rng, **options):
    return engine.poisson(np.arange(6), rng.poisson([20, 90, 15, 140, 60, 200]), **options)


# What is recorded. Each function gives names with numbers or text.


def curve(fit):
    found = {name: getattr(fit, name) for name in ("estimate", "lower", "upper", "sigma")}
    if not np.isnan(fit.critical_value).all():
        found["critical_value"] = fit.critical_value
    notes = [f"{note.code}{list(note.rows[:3]) or ''}: {note.text}" for note in fit.notes]
    return found | ({"notes": " | ".join(notes)} if notes else {})


def elsewhere(fit):
    """At new points, of which the first lies outside the data."""
    low, high = fit.points.min(axis=0), fit.points.max(axis=0)
    points = low + np.array([[-0.1], [0.23], [0.5], [0.71]]) * (high - low)
    there = facade.evaluated_at(fit, points)
    found = {each.name: getattr(there, each.name) for each in fields(there)}
    return found | {"notes": there.notes[-1].text, "range": facade.neighbour_range(fit, points)}


def trend(fit, **options):
    return {"test": np.hstack(list(asdict(fit.trend_test(**options)).values()))}


def own_trend(fit):
    return trend(fit, predictor=1, guessed=True)


def effects(fit):
    table = fit.effects
    return dict(zip(table.index, table.to_numpy()[:, :4], strict=True))


def halfway(fit):
    return float(np.nanmin(fit.estimate) + np.nanmax(fit.estimate)) / 2


def crossings(fit):
    return {
        "level": fit.crossing(halfway(fit)),
        "one-sided": fit.crossing(halfway(fit), one_sided=True),
        "range": (*fit.crossing(0.3, relative="range"), facade.crossing_level(fit, 0.3, "range")),
        "line": np.ravel(facade.centred_curve(fit)),
    }


def one_level(fit):
    return {"level": fit.crossing(halfway(fit)), "beyond": fit.crossing(3 * halfway(fit))}


def from_control(fit):
    return {"control": fit.crossing(1.5, relative="control")}


def extra_risk(fit):
    return {"dose": fit.crossing(0.2, relative="extra-risk")}


def no_effect(fit):
    found = facade.no_effect_dose(fit, guessed=True)
    return {found.test: np.r_[found.dose, found.first_effect, found.p_values]}


def new_cases(fit):
    return dict(zip(("lower", "upper"), fit.prediction(), strict=True))


def unknowns(fit):
    middle = halfway(fit)
    return {"doses": facade.read_unknowns(fit, [middle, [0.8 * middle, 0.9 * middle]])}


def whole_band(fit):
    band = facade.direction_band(fit, 0.9)
    return {"lower": band.lower, "upper": band.upper}


def coverage(fit, intervals=("recommended",), **options):
    found = facade.simulate_coverage(fit, intervals=intervals, **{"replicates": 2} | options)
    table = {"truth": found.truth}
    for name, kind in found.kinds.items():
        table[name] = kind.mean, kind.mean_error, kind.everywhere, kind.error.mean()
        table[f"{name} length"] = kind.length
    return table | ({} if found.oracle_length is None else {"oracle": found.oracle_length})


def quick_coverage(fit):
    """The paper's interval needs no simulation, and its length still follows each data set."""
    return coverage(fit, ["published"], replicates=6, interim=lambda so_far: None)


def resampled(fit):
    return coverage(fit, ["published"], resample=40)


def known_truth(fit):
    truth = facade.KnownTruth(lambda x: np.exp(x).sum(axis=1), np.exp, 0.5)
    return coverage(fit, ["published"], truth=truth)


def compared(fits):
    found = facade.compare_groups(fits, reference=len(fits) - 2)
    table = {"test": (found.p_value, found.paired)}
    for group, average in enumerate(found.averages):
        if average:
            table[f"average {group}"] = list(asdict(average).values())
    difference = asdict(engine.difference(*fits[:2], comparisons=len(fits) - 1))
    return table | {name: difference[name] for name in ("estimate", "lower", "upper", "p_value")}


def potency(fits):
    count = len(fits) - 1
    return {"ratio": engine.crossing_ratio(*fits[:2], halfway(fits[0]), comparisons=count)}


def groups(rng, count=2, **options):
    return [simulate(rng, shift=0.1 * each, **options) for each in range(count)]


def summary_groups(rng):
    return [summaries(rng), summaries(rng)]


def densities(rng):
    return [density(rng), density(rng, 1.4)]


CASES: dict[str, tuple[Callable, tuple[Callable, ...]]] = {}


def case(name, *questions, make=simulate, **options):
    assert name not in CASES
    is_one_fit = make not in (groups, summary_groups, densities)
    CASES[name] = partial(make, **options), (curve, *questions) if is_one_fit else questions


def both(name, *questions, steps=(), **options):
    """With each estimator. The questions in `steps` do not depend on which it is."""
    case(f"{name}, steps", *questions, *steps, **options)
    case(f"{name}, smooth", *questions, smooth=True, **options)


both("line", elsewhere, trend, crossings, new_cases, unknowns, steps=[whole_band, coverage])
both(
    "doses", crossings, from_control, unknowns, steps=[trend, no_effect], n=30, doses=True, shift=1
)
both("falling", trend, crossings, unknowns, steps=[no_effect], n=90, truth="fall", increasing=False)
both("surface", elsewhere, trend, own_trend, steps=[whole_band, known_truth], n=120, axes=2)
both("three predictors", steps=[own_trend, whole_band], n=128, axes=3, levels=4)
both("uneven", new_cases, steps=[trend, whole_band], n=150, errors="uneven")
both("long above", new_cases, steps=[whole_band, quick_coverage], n=150, errors="long above")
both("long below", steps=[trend, no_effect], n=90, levels=6, errors="long below", truth="weak")
both("heavy tails", steps=[whole_band, quick_coverage], n=200, errors="heavy")
both("serial", trend, steps=[whole_band, new_cases, quick_coverage], n=200, errors="serial")
both("outlier", steps=[trend, whole_band], errors="outlier")
both("summaries", steps=[trend, no_effect, new_cases, quick_coverage], make=summaries)
both("weights", steps=[trend, whole_band], make=weighted)
both("known sigma", steps=[trend, known_truth], sigma=0.25, truth="weak")
both("nested", steps=[trend, new_cases, quick_coverage], n=72, levels=6, clusters="nested")
both("crossed", trend, crossings, steps=[whole_band, resampled], n=72, levels=6, clusters="crossed")
both("batches", steps=[trend, whole_band, quick_coverage], n=112, clusters="batches", sd=0.1)
both("covariates", steps=[effects, trend, resampled], covariates=True)
both("no noise", steps=[trend, one_level], make=exact, values=np.arange(25.0))
both("constant response", steps=[trend], make=exact, values=np.ones(9))
both("current status", steps=[crossings], make=current_status)
both("constant predictor", make=constant_predictor)
both("rare events", model="poisson", shift=-1.6, sd=0, steps=[whole_band, new_cases])
both("single outcomes", model="binomial", trials=1, n=150, sd=0, steps=[trend, whole_band])
for shape in ("peak", "jump"):
    both(shape, truth=shape, n=150, sd=0.1)
for shape in ("dip", "drop", "fall"):
    case(f"{shape} against the direction", whole_band, truth=shape, n=100, sd=0.1)
case("bend, smooth", truth="bend", n=600, sd=0.05, smooth=True)
case("jump in a surface, smooth", truth="jump", n=200, axes=2, sd=0.05, smooth=True)
case("wrong direction at doses, smooth", truth="fall", n=30, levels=6, sd=0.05, smooth=True)
case("simultaneous, smooth", interval="simultaneous", level=0.999, smooth=True)
case("two doses, smooth", trend, n=12, levels=2, smooth=True)
case("crossed surface, smooth", n=192, axes=2, levels=4, clusters="crossed", smooth=True)
case("yes/no surface, smooth", model="binomial", n=100, axes=2, smooth=True)
case("uneven surface", whole_band, errors="uneven", n=150, axes=2)
case("heavy and uneven", errors="heavy uneven", n=200)
case("wild where quiet", errors="wild where quiet", truth="flat", n=200)
case("outlier among repeats", errors="outlier", n=36, levels=6)
case("flat", trend, crossings, no_effect, truth="flat", n=36, doses=True)
case("log scale", crossings, levels=8, n=24, scale="log")
case("stated series", errors="serial", n=14, serial=True)
case("series with known sigma", errors="serial", n=150, sigma=0.2)
both("series in clusters", trend, errors="serial", clusters="crossed", serial=True)
case("clusters with known sigma", n=72, levels=6, clusters="nested", sigma=0.3)
case("skewed clusters", trend, n=144, levels=6, clusters="crossed", errors="long above", sd=0.6)
case("clusters and covariates", effects, covariates=True, clusters="crossed")
case("three clusters", n=36, levels=6, clusters="three")
case("one cluster", clusters="one")
case("least block", least_block=8)
case("too few to judge", make=few_overdispersed)
case("level without events", effects, make=level_without_events)
case("known shape", trend, whole_band, model="gamma", shape=5, sd=0, truth="weak")
case("skewed amounts", quick_coverage, new_cases, make=skewed_amounts)
case("extra risk", extra_risk, no_effect, model="binomial", n=6, doses=True, trials=60, sd=0)
case("no events in a corner", model="binomial", n=100, axes=2, trials=1, sd=0)
case("density", elsewhere, one_level, quick_coverage, resampled, make=density)
case("panel", whole_band, quick_coverage, make=panel)
case("running counts", make=running_counts)
case("other reference", effects, make=other_reference)
case("steep at the end", make=exact, values=np.r_[np.sin(np.arange(30.0) ** 2), 40])
case("one wild value and no noise", make=exact, values=np.arange(30.0) + 50 * (np.arange(30) == 9))
case("few subjects", make=panel, subjects=6)

for family in ("binomial", "poisson", "gamma"):
    ranges = [] if family == "binomial" else [new_cases]
    both(family, steps=[trend, whole_band, *ranges], model=family, sd=0, truth="weak")
    both(f"{family} overdispersed", steps=[trend, quick_coverage, *ranges], model=family, sd=0.3)
    case(f"{family} covariates", effects, trend, model=family, sd=0, covariates=True)
    case(f"{family} nested", no_effect, model=family, n=72, doses=True, clusters="nested")
    case(f"{family} crossed", quick_coverage, model=family, n=72, levels=6, clusters="crossed")
    case(f"{family} serial", quick_coverage, model=family, n=150, errors="serial", sd=0.4)
    case(f"{family} groups", compared, make=groups, model=family, n=36, doses=True, sd=0)
    for kind in ("published", "adjusted", "conservative", "max-min", "likelihood-ratio"):
        if (family, kind) != ("gamma", "likelihood-ratio"):
            case(f"{family} {kind}", model=family, interval=kind, n=40)

for kind in facade.ALL_INTERVALS[1:]:
    case(f"line {kind}", interval=kind, level=0.9)
    if kind != "likelihood-ratio":
        case(f"surface {kind}", interval=kind, n=64, axes=2, levels=8)
for kind in ("published", "adjusted", "simultaneous"):
    case(f"density {kind}", make=density, interval=kind)
    case(f"panel {kind}", make=panel, interval=kind)
for kind in ("published", "recommended"):
    for source in ("difference", "replicates", "block", "varying"):
        case(f"{source} {kind}", noise=source, interval=kind, n=60, levels=20, errors="uneven")
for noise in ("uneven", "serial", "outlier", "none", "heavy"):
    case(f"published on {noise} noise", interval="published", errors=noise, n=200)
for data in (summaries, weighted, current_status):
    case(f"published {data.__name__}", make=data, interval="published")
case("published peak", interval="published", truth="peak", n=150, sd=0.1)
case("published no noise", make=exact, values=np.arange(25.0), interval="published")
case("published elsewhere", elsewhere, interval="published", n=12, levels=4)
case("published few rows", interval="published", n=12)
case("published scattered", interval="published", n=100, axes=3, exact=True)
case("published clusters", interval="published", n=72, levels=6, clusters="nested")
case("published skewed amounts", interval="published", model="gamma", shape=40)
case("likelihood ratio elsewhere", elsewhere, interval="likelihood-ratio", sigma=0.2)

both("two groups", compared, potency, make=groups, n=30, doses=True)
case("three groups", compared, potency, make=groups, count=3, n=40)
case("beyond the calibrated levels", compared, make=groups, count=3, n=30, level=0.999)
case("paired groups", compared, potency, make=groups, n=72, doses=True, clusters="crossed")
case("adjusted groups", compared, make=groups, n=50, covariates=True)
case("groups in series", compared, make=groups, n=120, errors="serial")
case("groups of surfaces", compared, make=groups, n=50, axes=2, levels=5)
case("groups of summaries", compared, make=summary_groups)
case("two densities", compared, make=densities)

both("long line", steps=[trend, whole_band, new_cases], n=21_000, errors="uneven", sd=3)
case("long series", trend, n=12_500, errors="serial", truth="weak", sd=1, interval="simultaneous")
case("many clusters", trend, n=12_500, levels=50, clusters="many", truth="weak", sd=2)
case("many counts", effects, model="poisson", n=12_500, levels=10, covariates=True, sd=0)
case("many repeats", trend, n=12_500, levels=5, truth="weak", sd=3)
case("long line in clusters", n=21_000, clusters="many", interval="simultaneous", sd=1)
case("long series, smooth", n=12_500, errors="serial", sd=1, smooth=True)
case("many points, smooth", n=12_500, axes=2, smooth=True)
case("large crossed surface", n=21_000, axes=2, clusters="crossed", interval="simultaneous")
case("clustered surface, smooth", n=150, axes=2, clusters="many", smooth=True)
case("thinned", elsewhere, n=12_500, axes=3)
case("thinned conservative", n=12_500, axes=3, interval="conservative")


def digest(values):
    """A few numbers as they are. Of many: some, and a sum in which each has its own weight."""
    values = np.asarray(values, float).ravel()
    if len(values) > 8:
        finite = np.isfinite(values)
        weights = 1 + np.arange(len(values)) * 0.618 % 1
        mean = weights[finite] @ values[finite] / weights.sum()
        values = np.r_[values[[0, len(values) // 2, -1]], mean, finite.sum()]
    return [float(f"{value:.8g}") for value in values]


def outputs(name):
    """A case's data depend only on its name, so adding a case moves no other."""
    make, questions = CASES[name]
    fit = make(np.random.default_rng(zlib.crc32(name.encode())))
    return {
        f"{question.__name__} {key}": value if isinstance(value, str) else digest(value)
        for question in questions
        for key, value in question(fit).items()
    }


def main():
    compact = partial(json.dumps, separators=(",", ":"))
    blocks = []
    for name in CASES:
        lines = (f"{compact(key)}:{compact(value)}" for key, value in outputs(name).items())
        blocks.append(f"{compact(name)}:{{\n " + ",\n ".join(lines) + "}")
    TABLE.write_text("{" + ",\n".join(blocks) + "}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
