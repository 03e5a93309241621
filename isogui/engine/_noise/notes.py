"""What the reader is told about the noise that the intervals allow for, or cannot."""

import numpy as np

from isogui.engine._errors import Note
from isogui.engine._families import BINOMIAL, GAMMA, GAUSSIAN
from isogui.engine._noise.dispersion import judgeable
from isogui.engine._noise.model import NoiseModel
from isogui.engine._problem import FitProblem
from isogui.engine._sample import Sample

# In standard errors. With so much evidence, a warning is rare on clean data of any size.
STRONG_EVIDENCE = 3.3

NO_NOISE = Note(
    "no-noise",
    "The data show no noise, so the intervals have no width. "
    "If the values are rounded or calculated, give sigma.",
)


def findings(problem: FitProblem, noise: NoiseModel, outlier_effect: str) -> list[Note]:
    """All that was found. `outlier_effect` says what the estimator makes of a wild value."""
    sample = noise.sample
    if noise.is_zero:
        return [NO_NOISE]
    if problem.model == "panel_count":
        return few_subjects(sample)
    notes = _allowances(noise) + _too_few(problem, noise)
    if noise.spread and noise.spread.failed:
        text = "How the scatter changes could not be fitted, so the intervals take it to be even."
        notes.append(Note("spread-not-fitted", text))
    if noise.outlier is not None:
        text = (
            f"One value lies far from the rest, by about {noise.outlier.sds:,.0f} standard "
            f"deviations. It is part of the fit, and {outlier_effect}. Check that it is not a "
            "mistake."
        )
        notes.append(Note("outlier", text, sample.input_rows(noise.outlier.row)))
    if problem.known_scale is None and sample.family.discrete and judgeable(noise.units) < 1:
        advice = "They are too few to tell extra variation from a trend that is not monotone."
        notes += overdispersion(sample, advice)
    if problem.known_scale is None and sample.family is GAMMA:
        notes.append(gamma_shape(noise.scale**-2))
    return notes if noise.peak is None else [*notes, noise.peak.note(sample)]


def _allowances(noise: NoiseModel) -> list[Note]:
    """One line on the allowances that change some limit by about a tenth or more."""
    family, parts = noise.sample.family, []
    if family.discrete and noise.scale**2 >= 1.25:
        parts.append(
            f"{'shares' if family is BINOMIAL else 'counts'} that vary about {noise.scale**2:,.1f} "
            "times as much as chance alone would make them (overdispersion)"
        )
    if noise.spread and (ratio := float(np.exp(np.ptp(noise.spread.log_variances) / 2))) >= 1.5:
        parts.append(
            f"{'relative ' * (family is GAMMA)}scatter that changes about "
            f"{ratio:,.{int(ratio < 10)}f}-fold across the data"
        )
    if family is GAUSSIAN and abs(noise.shape.skewness) >= 0.7:
        parts.append("skewed noise")
    elif family is GAUSSIAN and noise.shape.kurtosis >= 3:
        parts.append("heavy-tailed noise")
    if noise.units.clusters is not None:
        count = noise.units.clusters.max() + 1
        parts.append(f"the likeness of rows within each of the {count:,} clusters")
    if noise.serial and (rho := noise.serial.correlation) >= 0.1:
        parts.append(f"errors that run in streaks (serial correlation {rho:.2f})")
    if not parts:
        return []
    # The parts are long, and without the comma the last would read as part of the one before.
    listed = parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])}, and {parts[-1]}"
    return [Note("allowed-for", f"The intervals allow for {listed}.")]


def _too_few(problem: FitProblem, noise: NoiseModel) -> list[Note]:
    notes, clusters = [], noise.units.clusters
    if problem.rows.cluster is not None and clusters is None:
        text = (
            "The clusters cannot show how much they differ: they are too few, or too alike. The "
            "intervals treat the rows as independent, and hold for these clusters only."
        )
        notes.append(Note("few-clusters", text))
    elif clusters is not None and (count := clusters.max() + 1) < 6:
        text = f"With only {count} clusters, their differences are poorly known"
        notes.append(Note("few-clusters", f"{text}, and the intervals are rough."))
    rho = noise.serial.correlation if noise.serial else 0.0
    effective_size = len(noise.sample.points) * (1 - rho) / (1 + rho)
    if (problem.serial or rho) and effective_size < 10:
        text = "The series is too short to tell its streaks from its trend"
        notes.append(Note("short-series", f"{text}, so the intervals may be too narrow."))
    return notes


def few_subjects(sample: Sample) -> list[Note]:
    count = sample.rows.cluster_codes.max() + 1
    text = (
        f"With only {count} subject{'s' * bool(count > 1)}, the differences between subjects are "
        "poorly known, and the intervals are rough."
    )
    return [Note("few-subjects", text)] if count < 10 else []


def overdispersion(sample: Sample, advice: str) -> list[Note]:
    """Pearson's statistic, over the rows large enough for it to be trusted."""
    fitted = sample.fitted_rows()
    variances = sample.family.spread(fitted) ** 2
    large = sample.weights * variances >= 1
    rows = int(large.sum())
    pearson = (sample.weights * (sample.means - fitted) ** 2)[large] / variances[large]
    if pearson.sum() <= max(1.3 * rows, rows + 1.5 * STRONG_EVIDENCE * np.sqrt(2 * rows)):
        return []
    text = (
        f"The rows vary about {pearson.mean():.1f} times as much around the fit as chance alone "
        f"would make them, so the intervals are probably too narrow. {advice}"
    )
    return [Note("overdispersion", text)]


def gamma_shape(shape: float) -> Note:
    shown = f"{shape:,.0f}" if shape >= 100 else f"{shape:.3g}"
    text = (
        f"The gamma shape was estimated as {shown}: single amounts vary by about "
        f"{shape**-0.5:.0%} of their mean."
    )
    return Note("shape-estimated", text)
