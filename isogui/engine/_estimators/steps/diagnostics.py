"""Notes on data that are not as the paper's kinds of interval assume.

Those on the noise need both strong evidence and an effect large enough to matter, so that they are
rare on ordinary data of any size.
"""

import numpy as np

from isogui.engine._errors import Note
from isogui.engine._estimators.steps.differences import ResidualSquares
from isogui.engine._estimators.steps.paper_sigma import PaperSigma
from isogui.engine._noise import notes
from isogui.engine._noise.peaks import find_peak
from isogui.engine._problem import FitProblem
from isogui.engine._sample import Sample

_MOST_EXAMINED = 20_000


def broken_assumptions(problem: FitProblem, sigma: PaperSigma, kind: str) -> list[Note]:
    sample, found = sigma.sample, []
    if problem.model == "panel_count":
        return notes.few_subjects(sample)
    if problem.known_scale is not None:
        pass
    elif sample.family.discrete:
        found = notes.overdispersion(sample, "The recommended interval allows for it where it can.")
    elif problem.model == "gamma":
        found = [notes.gamma_shape(sigma.scale**-2)]
    elif not sigma.scale:
        found = [notes.NO_NOISE]
    else:
        if sigma.residuals and problem.noise not in ("block", "varying"):
            found = _changing_spread(sample, sigma.residuals)
        found += _serial_correlation(sample)
    if problem.rows.cluster is not None or problem.serial:
        what = "serial correlation" if problem.rows.cluster is None else "clusters"
        text = f"This kind of interval treats all rows as independent, and ignores the {what}."
        found.append(Note("dependence-ignored", f"{text} The recommended one does not."))
    return found + _coarse_design(sample) if kind == "likelihood-ratio" else found


def _changing_spread(sample: Sample, residuals: ResidualSquares) -> list[Note]:
    """Compare the spread in the thirds of each axis, and of their sum."""
    if residuals.freedom < 15:
        return []
    some = slice(None, None, -(-len(residuals.points) // _MOST_EXAMINED))
    counts = residuals.counts[some]
    spreads = np.sqrt(residuals.squares[some] / counts)
    places = sample.distinct.cells[residuals.points[some]] / np.array(sample.distinct.shape)
    worth = min(1.0, residuals.freedom / counts.sum())
    for position in (*places.T, places.sum(axis=1)):
        third = np.searchsorted(np.quantile(position, [1 / 3, 2 / 3]), position)
        sizes = np.bincount(third, counts)
        held = sizes > 0
        means = np.bincount(third, counts * spreads)[held] / sizes[held]
        # The relative variance of a mean of absolute normal residuals is pi / 2 - 1 over n.
        variances = (np.pi / 2 - 1) / (worth * sizes[held])
        low, high = means.argmin(), means.argmax()
        ratio = means[high] / max(means[low], 1e-3 * means[high], 1e-300)
        error = np.sqrt(variances[low] + variances[high])
        if ratio > max(1.6, np.exp(notes.STRONG_EVIDENCE * error)):
            text = (
                f"The scatter is about {ratio:.1f} times as large in one part of the data as in "
                "another, so the intervals are too narrow in one and too wide in the other. "
                "Choose varying noise, or the recommended interval with automatic noise."
            )
            return [Note("changing-spread", text)]
    return []


def _serial_correlation(sample: Sample) -> list[Note]:
    """Look for likeness between successive residuals along a single predictor."""
    count = len(sample.points)
    if sample.dimension != 1 or count < 20:
        return []
    fitted = sample.observed().average
    first = np.arange(0, count - 1, -(-count // _MOST_EXAMINED))
    before, after = (
        (sample.point_means[index] - (fitted[index] - sample.centre))
        * np.sqrt(sample.point_weights[index])
        for index in (first, first + 1)
    )
    largest = max(abs(before).max(), abs(after).max())
    if largest == 0:
        return []
    products = (before / largest) * (after / largest)
    if products.sum() <= notes.STRONG_EVIDENCE * np.sqrt(np.square(products).sum()):
        return []
    correlation = 2 * products.sum() / np.square(np.array([before, after]) / largest).sum()
    if correlation <= 0.15:
        return []
    peak = find_peak(sample, sample.point_weights**-0.5)
    if peak is not None and peak.weight > 0.5:
        return [peak.note(sample)]
    text = (
        f"Neighbouring rows miss the fit in the same direction (correlation {correlation:.2f}), as "
        "in a time series. This kind of interval assumes independent errors and is probably too "
        "narrow; the recommended one allows for it."
    )
    return [Note("serial-correlation", text)]


def _coarse_design(sample: Sample) -> list[Note]:
    """The likelihood ratio's cut-off is for steps that each span many distinct points."""
    steps = 1 + np.count_nonzero(np.diff(sample.observed().average))
    if steps == 1 or len(sample.points) >= 5 * steps:
        return []
    text = (
        "The steps of this fit span few distinct values of the predictor. Likelihood-ratio "
        "intervals are then too narrow; the recommended interval allows for it."
    )
    return [Note("coarse-design", text)]
