"""Each method against R's answer on simulated data, from scripts/make_reference_values.R.

Where the method is the same, so are many digits. Where it is only akin, a comment says how it
differs, and the tolerance is a little more than the difference on these data.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from isogui import engine
from isogui.engine import facade
from isogui.engine._contrasts.pivots import Pivots
from isogui.engine._families import BINOMIAL, GAMMA, GAUSSIAN, POISSON
from isogui.engine._fit import analysis_of
from isogui.engine._linear.glm import LinearDesign, fit_glm, pearson_residuals
from isogui.engine._linear.sandwich import Sandwich
from isogui.engine._linear.splines import b_splines
from isogui.engine._noise.dispersion import estimate_dispersion
from isogui.engine._observations import Observations

R = json.loads(Path(__file__).with_name("reference_values.json").read_text(encoding="utf-8"))
FAMILIES = {family.name: family for family in (GAUSSIAN, BINOMIAL, POISSON, GAMMA)}
Z = stats.norm.ppf(0.975)


def table(entry):
    return pd.DataFrame(entry["data"])


def noise_of(fit):
    return analysis_of(fit).noise()


def fit_family(name, x, y, sizes, **options):
    if FAMILIES[name].discrete:
        return getattr(engine, name)(x, y, sizes, **options)
    return (engine.gamma if name == "gamma" else engine.regression)(x, y, **options)


@pytest.mark.parametrize("name", FAMILIES)
def test_irls_equals_glm(name):
    data, family, answer = table(R["glm"]), FAMILIES[name], R["glm"][name]
    weights = data["size"].to_numpy(float) if family.discrete else np.ones(len(data))
    rows = Observations(family, data[["dose"]].to_numpy(float), data[name].to_numpy(float), weights)
    columns = np.column_stack([data.age, data.site == "b", data.site == "c"])
    found = fit_glm(rows, LinearDesign(data.dose.to_numpy(), columns))
    # Counts are pulled 1e-5 of the way to their mean, and the iteration stops sooner than R's.
    digits = 1e-9 if family is GAUSSIAN else 5e-5
    assert_allclose(found.means, answer["means"], digits)
    assert_allclose(found.projection.leverages(), answer["leverages"], digits)
    assert_allclose(pearson_residuals(rows, found.means), answer["pearson"], 0, 2 * digits)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_b_splines_equal_spline_design(degree):
    answer = R["splines"]["by_degree"][degree - 1]
    found = b_splines(np.array(R["splines"]["x"]), np.array(answer["knots"]), degree)
    assert_allclose(found, answer["basis"], 0, 1e-10)


def effects(name, response=None, **options):
    """Estimates, margins below and above, and p-values, on the scale of the link."""
    data = table(R["glm"])
    adjust = data[["age", "site"]]
    fit = fit_family(
        name, data.dose, data[response or name], data["size"], adjust=adjust, **options
    )
    found = fit.effects[["estimate", "lower", "upper"]].to_numpy().T
    estimate, lower, upper = found if name == "gaussian" else np.log(found)
    return estimate, np.array([estimate - lower, upper - estimate]), fit.effects.p_value.to_numpy()


@pytest.mark.parametrize("name", FAMILIES)
def test_effects_equal_glms_coefficients(name):
    digits = 1e-9 if name == "gaussian" else 5e-5
    assert_allclose(effects(name)[0], R["glm"][name]["effects"], digits)


def test_effects_with_a_known_sigma_have_walds_limits():
    estimate, margins, p_values = effects("gaussian", sigma=0.7)
    errors = 0.7 * np.array(R["glm"]["gaussian"]["unscaled_errors"])
    assert_allclose(margins, [Z * errors] * 2, 1e-9)
    assert_allclose(p_values, 2 * stats.norm.sf(abs(estimate) / errors), 1e-7)


@pytest.mark.parametrize("name", ["binomial", "poisson"])
def test_effects_on_counts_have_walds_limits_on_the_short_side(name):
    margins, wald = effects(name)[1], Z * np.array(R["glm"][name]["errors"])
    assert_allclose(margins.min(axis=0), wald, 5e-6)
    # The other margin is lengthened for the counts' skew.
    assert_allclose(margins.max(axis=0), wald, 0.005)


@pytest.mark.parametrize(("name", "tolerance"), [("gaussian", 0.005), ("gamma", 0.035)])
def test_effects_have_about_the_wider_of_glms_and_hc2s_limits(name, tolerance):
    # Sigma is that of the adjusted rows, and the sandwich corrects for leverage on average.
    # Amounts have a skew correction too.
    answer = R["glm"][name]
    wider = stats.t.ppf(0.975, answer["freedom"]) * np.maximum(answer["errors"], answer["hc2"])
    assert_allclose(effects(name)[1], [wider] * 2, tolerance)


def test_effects_in_clusters_have_about_cr2s_limits():
    # The engine corrects only for the leverage of a cluster's common error, so for covariates that
    # vary within clusters its standard errors are 3% smaller. It has 15 to 18 degrees of freedom.
    margins = effects("gaussian", "clustered", cluster=R["glm"]["data"]["subject"])[1]
    assert_allclose(
        margins, [stats.t.ppf(0.975, 19) * np.array(R["glm"]["clustered"]["cr2"])] * 2, 0.025
    )


@pytest.mark.parametrize("units", ["rows", "nested", "crossed"])
@pytest.mark.parametrize(("design", "tolerance"), [("balanced", 1e-9), ("unbalanced", 0.04)])
def test_the_sandwich_against_vcov_hc2_and_vcov_cl(design, tolerance, units):
    # R corrects each unit for its leverage, and the engine their sum. With balance that is one.
    answer = R["sandwich"][design]
    data, influence = table(answer), np.array(answer["influence"])
    x = data[["dose"]].to_numpy(float)
    rows = Observations(GAUSSIAN, x, data.y.to_numpy(), np.ones(len(data)))
    sandwich = Sandwich.of(rows, None if units == "rows" else data[units].factorize()[0])
    parts = sandwich.unit_sums(influence**2 / (influence**2).sum(axis=0))
    assert_allclose(sandwich.variance(influence, parts)[0], answer[units], tolerance)


@pytest.mark.parametrize("answer", R["max_t"])
@pytest.mark.parametrize(("name", "sides"), [("greater", (1,)), ("less", (-1,)), ("both", (1, -1))])
def test_the_max_t_p_value_against_glht(answer, name, sides):
    # The integral is the same, and is taken from 1,000 importance samples.
    covariance, none = np.array(answer["covariance"]), np.zeros(4)
    pivots = Pivots(covariance.diagonal() ** 0.5, none + 1e300, none, 0.0, covariance)
    found = [pivots.largest_p_value(np.array(answer["values"]), sides, k, none) for k in range(20)]
    assert_allclose(found, answer[name], 0.055)
    assert_allclose(np.mean(found), answer[name], 0.008)


def test_williams_step_down_with_a_known_sigma_against_pmvt():
    # The same test, but for the error of importance sampling.
    data = table(R["williams"])
    found = facade.no_effect_dose(engine.regression(data.dose, data.y, sigma=1, level=0.9))
    assert found.test == "Williams"
    assert_allclose(found.p_values, R["williams"]["known"], 0.035)


def test_williams_step_down_against_pmvt():
    # The engine also joins the contrasts by their normal scores, not as a multivariate t.
    data = table(R["williams"])
    fit = engine.regression(data.dose, data.y, noise="replicates", level=0.9)
    assert_allclose(facade.no_effect_dose(fit).p_values, R["williams"]["estimated"], 0.06)


def test_cochran_armitage_equals_prop_trend_test():
    answer = R["armitage"]
    fit = engine.binomial(answer["dose"], answer["events"], answer["trials"], level=0.5)
    found, totals = facade.no_effect_dose(fit), np.cumsum(answer["trials"])[1:]
    # The engine has the conditional variance, which is N / (N - 1) times R's.
    each = stats.norm.sf(np.sqrt(np.array(answer["chi_squares"]) * (totals - 1) / totals))
    assert found.test == "Cochran-Armitage"
    assert_allclose(found.p_values, np.maximum.accumulate(each[::-1])[::-1], 1e-6)


def average_difference(answer, **options):
    xs = answer.get("x") or [np.zeros(len(y)) for y in answer["y"]]
    fits = [engine.regression(x, y, **options) for x, y in zip(xs, answer["y"], strict=True)]
    found = facade.compare_groups(fits).averages[1]
    return np.array([found.estimate, found.lower, found.upper, found.p_value])


def test_the_average_difference_against_lm():
    found, answer = average_difference(R["groups"]["parallel"]), R["groups"]["parallel"]["answer"]
    assert_allclose(found[0], answer[0], 1e-9)
    # Each group has its own sigma, the smaller of which is raised towards the other.
    assert_allclose(found[1:3] - found[0], np.subtract(answer[1:], answer[0]), 0.03)


def test_the_difference_at_one_dose_against_welchs_test():
    found, answer = average_difference(R["groups"]["welch"]), R["groups"]["welch"]["answer"]
    assert_allclose(found[0], answer[0], 1e-9)
    # The smaller variance is raised a little towards the larger.
    assert_allclose(found[1:3] - found[0], np.subtract(answer[1:3], answer[0]), 0.006)
    assert_allclose(found[3], answer[3], 0.02)


def test_the_paired_difference_equals_the_paired_t_test():
    answer = R["groups"]["paired"]
    assert_allclose(average_difference(answer, cluster=np.arange(12)), answer["answer"], 1e-8)


@pytest.mark.parametrize("interval", ["recommended", "published"])
def test_the_pooled_sigma_equals_lms(interval):
    data = table(R["williams"])
    fit = engine.regression(data.dose, data.y, noise="replicates", interval=interval)
    assert_allclose(fit.sigma, R["williams"]["sigma"], 1e-9)


@pytest.mark.parametrize("name", ["binomial", "poisson"])
def test_the_dispersion_against_pearsons(name):
    data, pearson = table(R["dispersion"]), R["dispersion"][name]
    noise = noise_of(fit_family(name, data.dose, data[name], np.full(len(data), 30)))
    found = estimate_dispersion(noise.units)
    assert_allclose(np.mean(found.residuals.values**2 * found.factors), pearson, 5e-6)
    # What the intervals use is a posterior mean, which may grow with the expected count.
    assert_allclose(noise.scale**2, pearson, 0.005)


def test_the_intraclass_correlation_of_litters_equals_lmes():
    # With balance the analysis of variance is REML. The tolerance is that of lme's optimiser.
    data = table(R["intraclass"])
    fit = engine.regression(data.dose, data.nested, cluster=data.litter)
    assert_allclose(noise_of(fit).within_correlation, R["intraclass"]["nested"], 2e-6)


def test_the_correlation_of_repeated_measures_against_lmes():
    # The engine takes the larger of a moment estimate and the correlation of successive visits.
    data = table(R["intraclass"])
    fit = engine.regression(data.dose, data.crossed, cluster=data.subject, noise="replicates")
    assert_allclose(noise_of(fit).clusters.correlation, R["intraclass"]["crossed"], 0, 0.04)


@pytest.mark.parametrize("answer", R["serial"])
def test_the_serial_correlation_against_gls(answer):
    # gls is told that the trend is a line. The engine matches simulated residuals about its steps,
    # and errs upwards where they are more alike over a window than at lag one.
    fit = engine.regression(np.arange(len(answer["y"])), answer["y"])
    assert_allclose(noise_of(fit).serial.correlation, answer["correlation"], 0, 0.06)
    assert_allclose(fit.sigma, answer["sigma"], 0.045)


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("wilson", BINOMIAL.score_limits),
        ("binomial", BINOMIAL.exact_limits),
        ("poisson_score", POISSON.score_limits),
        ("poisson", POISSON.exact_limits),
        ("gamma", GAMMA.exact_limits),
    ],
)
def test_a_blocks_limits_equal_rs(name, limits):
    answer = R["limits"]
    size, z = answer["size"], stats.norm.ppf((1 + answer["level"]) / 2)
    assert_allclose(limits(np.array(answer["events"]) / size, size, z), answer[name], 1e-9, 1e-14)


def test_a_new_cases_range_against_predict_lm():
    # The doses are far apart, so each is its own step. Its critical value is simulated.
    data, answer = table(R["prediction"]), R["prediction"]
    fit = engine.regression(data.dose, data.y, noise="replicates")
    assert_allclose(fit.estimate, answer["new"][0], 1e-9)
    assert_allclose(fit.prediction() - fit.estimate, answer["new"][1:] - fit.estimate, 0.007)
    assert_allclose([fit.lower, fit.upper] - fit.estimate, answer["mean"][1:] - fit.estimate, 0.045)


@pytest.mark.parametrize(
    ("name", "widest"), [("gaussian", 1.4), ("binomial", 1.7), ("poisson", 1.3), ("gamma", 1.4)]
)
def test_the_smooth_fit_and_its_band_against_gam(name, widest):
    # Both are penalised splines. The engine's is undersmoothed so that its band allows for bias,
    # averaged over priors, and made monotone.
    x, answer = R["gam"]["x"], R["gam"][name]
    sizes = np.full(len(x), 10 if name == "binomial" else 1)
    fit = fit_family(name, x, answer["y"], sizes, smooth=True, at=R["gam"]["at"])
    estimate, lower, upper = FAMILIES[name].link(np.array([fit.estimate, fit.lower, fit.upper]))
    errors = np.array(answer["error"])
    apart, widths = (estimate - answer["predictor"]) / errors, (upper - lower) / (2 * Z * errors)
    assert abs(apart).max() < 1.5
    assert np.mean(apart**2) ** 0.5 < 0.85
    assert widths.min() > 0.9
    assert 1.1 < widths.mean() < widest


@pytest.mark.parametrize(("name", "tolerance"), [("measured", 0.015), ("quantal", 0.09)])
def test_the_ed50_against_drc(name, tolerance):
    # drc is told that the curve is log-logistic, as it is. The spline pays for not knowing that.
    answer = R["ed50"]
    if name == "measured":
        found = engine.regression(answer["dose"], answer["y"], smooth=True)
        found = found.crossing(0.5, relative="range")
    else:
        trials = np.full(len(answer["dose"]), answer["trials"])
        found = engine.binomial(answer["dose"], answer["dead"], trials, smooth=True).crossing(0.5)
    estimate, lower, upper = answer[name]
    assert_allclose(found.estimate, estimate, tolerance)
    assert found.lower < estimate < found.upper
    assert 1 < (found.upper - found.lower) / (upper - lower) < 1.45
