"""Covariates with no direction: their effects, and the rows with those effects taken out.

The effects come from a generalised linear model in which the curve is free. Every estimator then
fits the same partial residuals, so the curve and the effects that are shown belong together.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import linalg, special
from scipy.spatial import KDTree

from isogui.array_types import Floats
from isogui.engine._contrasts.pooling import in_cells
from isogui.engine._contrasts.variance import ContrastVariance
from isogui.engine._covariates import Covariates, CovariateTerm
from isogui.engine._errors import InputError, Note
from isogui.engine._families import BINOMIAL, GAUSSIAN, Family
from isogui.engine._linear.glm import LinearDesign, Projection, any_curve_in, fit_glm
from isogui.engine._observations import Observations, binned, codes_of, sums_by
from isogui.engine._results import Band

if TYPE_CHECKING:
    import pandas as pd

# With fewer yes/no outcomes at each point, a mean for every point would exaggerate odds ratios.
_LEAST_TRIALS_A_POINT = 20
# On the log scale. A limit so far out is an open one.
_UNBOUNDED = 30.0


@dataclass(frozen=True)
class Effects:
    family: Family
    terms: list[CovariateTerm]
    table: Floats
    """(terms, 4) estimate, lower and upper on the scale where effects add, and the p-value."""
    margin: float = 0.0
    """What the effects' uncertainty adds to the curve's margin, on that scale."""
    inflation: float = 1.0
    """sqrt(n / (n - k)), since estimating k effects makes the adjusted rows look less noisy."""

    def widened(self, band: Band) -> Band:
        """Add the margin in quadrature. One margin for all points keeps a band monotone."""
        family, limits = self.family, []
        for side, limit in ((-1, band.lower), (1, band.upper)):
            with np.errstate(invalid="ignore"):
                margin = side * (family.link(limit) - family.link(band.estimate))
                extra = np.hypot(self.inflation * margin, self.margin) - abs(margin)
                wider = family.inverse_link(family.link(limit) + side * extra)
            limits.append(np.where(np.isfinite(margin), wider, limit))
        return replace(band, lower=limits[0], upper=limits[1])

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        numbers = self.table.copy()
        numbers[:, :3] = np.exp(numbers[:, :3]) if self.family is not GAUSSIAN else numbers[:, :3]
        index = pd.Index([term.label for term in self.terms], name="term")
        frame = pd.DataFrame(numbers, index, ["estimate", "lower", "upper", "p_value"])
        for name in ("covariate", "level", "reference"):
            frame[name] = pd.Series([getattr(term, name) for term in self.terms], index, object)
        return frame


class Adjustment:
    """`rows` are as they would have been with every covariate at `covariates.reference`."""

    def __init__(self, rows: Observations, covariates: Covariates) -> None:
        lacking, self._separated = covariates.lacking(), _separated_levels(rows, covariates)
        reference = dict(covariates.reference)
        for name, level in reference.items():
            if (name, level) in self._separated:
                usable = [at for at in covariates.levels(name) if (name, at) not in self._separated]
                reference[name] = next(iter(usable), level)
        self.covariates = replace(covariates, reference=reference)
        self.notes = _notes(reference, lacking, self._separated)
        self.terms, values = self.covariates.coded()
        self.rows = self.unadjusted = rows
        if not self.terms:
            return
        self.unadjusted = replace(rows, covariates=values)
        self._joint = joint = _JointFit(self.unadjusted, self.terms)
        self._estimate, chances = joint.estimate, joint.chances_at_reference(rows.x)
        self.rows = _moved(rows, values @ self._estimate, chances)
        if len(joint.rows) < len(rows) and rows.family is not GAUSSIAN:
            # Pooling blurs an effect that multiplies, but not the little that is left of it.
            left = _JointFit(replace(self.rows, covariates=values), self.terms).estimate
            self._estimate = self._estimate + left
            self.rows = _moved(rows, values @ self._estimate, chances)

    def effects(self, noise: ContrastVariance, level: float) -> Effects:
        """With Wald limits. `noise` is that of the `unadjusted` rows."""
        joint, estimate, count = self._joint, self._estimate, len(self.terms)
        # An error in the effects moves the curve by the covariates' mean in that part of the data.
        contrasts = np.hstack([joint.influence, joint.influence @ joint.region_means().T])
        lengths = np.linalg.norm(contrasts, axis=0)
        contrasts, lengths = contrasts[:, lengths > 0] / lengths[lengths > 0], lengths[lengths > 0]
        pivots = noise.pivots(contrasts, joint.means, 0.0)
        below, above = (lengths * pivots.margins((1 - level) / 2, side) for side in (1, -1))
        values = np.pad(estimate, (0, len(lengths) - count)) / lengths
        scores = np.maximum(pivots.scores(values, 1), pivots.scores(values, -1))[:count]
        p_values = np.minimum(2 * special.ndtr(-scores), 1)
        table = np.c_[estimate, estimate - below[:count], estimate + above[:count], p_values]
        family = joint.rows.family
        if family is not GAUSSIAN:
            spans = np.ptp(np.asarray(joint.rows.covariates), axis=0)[:, None]
            is_open = abs(table[:, 1:3] - table[:, :1]) * spans > _UNBOUNDED
            table[:, 1:3] = np.where(is_open, [-np.inf, np.inf], table[:, 1:3])
        for row, term in zip(table, self.terms, strict=True):
            if sign := self._separated.get((term.covariate, term.level)):
                row[:] = sign * np.inf, -np.inf, np.inf, np.nan
        freedom = np.inf if family.discrete else max(noise.sandwich.freedom.sum(), 1)
        margin = float(np.maximum(below, above)[count:].max(initial=0))
        return Effects(family, self.terms, table, margin, (1 + count / freedom) ** 0.5)


class _JointFit:
    """A generalised linear model of the rows: any curve in the predictors, and the covariates."""

    def __init__(self, rows: Observations, terms: list[CovariateTerm]) -> None:
        self.rows = rows = in_cells(rows)[0]
        assert rows.covariates is not None
        self._covariates, points = rows.covariates, codes_of(*rows.x.T).max() + 1
        saturated = 3 * points <= rows.observation_count and points + len(terms) <= len(rows)
        if rows.family is BINOMIAL:
            enough_trials = rows.weights.sum() >= _LEAST_TRIALS_A_POINT * points
            saturated = 2 * points <= rows.pattern_count and enough_trials
        design = any_curve_in(rows, rows.x, saturated=bool(saturated))
        fitted = fit_glm(rows, design)
        self.means, self._predictor = fitted.means, fitted.predictor
        self._root_weights = fitted.projection.root_weights
        curve = LinearDesign(design.strata, design.columns[:, : -len(terms)])
        contrasts, lengths = Projection(curve, self._root_weights).unexplained(rows.covariates)
        _refuse_confounded(contrasts, terms)
        self.influence = np.linalg.solve(contrasts.T @ contrasts, contrasts.T).T / lengths
        """(n, terms) how each row's Pearson residual moves each effect."""
        about_first = fitted.predictor - fitted.predictor[0]
        self.estimate = (about_first * self._root_weights) @ self.influence

    def chances_at_reference(self, x: Floats) -> Floats | None:
        """For a yes/no outcome, the curve at the row nearest to each of `x`."""
        if self.rows.family is not BINOMIAL:
            return None
        chances = special.expit(self._predictor - self._covariates @ self.estimate)
        spans = np.ptp(self.rows.x, axis=0)
        spans[spans == 0] = 1
        points, first = np.unique(self.rows.x / spans, axis=0, return_index=True)
        return np.asarray(chances[first[KDTree(points).query(x / spans)[1]]])

    def region_means(self) -> Floats:
        """The covariates' means in each quarter of each predictor."""
        weights = self._root_weights[:, None] ** 2
        regions = [binned(column, 4) for column in self.rows.x.T]
        return np.concatenate(
            [sums_by(by, weights * self._covariates) / sums_by(by, weights) for by in regions]
        )


def _separated_levels(
    rows: Observations, covariates: Covariates
) -> dict[tuple[Hashable, object], int]:
    """Levels with no events (-1) or no failures (1), whose likeliest effect is infinite."""
    found: dict[tuple[Hashable, object], int] = {}
    for name in covariates.reference if rows.family.discrete and np.ptp(rows.means) else ():
        for level in covariates.levels(name):
            means = rows.means[(covariates.frame[name] == level).to_numpy()]
            if means.max() == rows.family.lowest or means.min() == rows.family.highest:
                found[name, level] = 1 if means[0] else -1
    return found


def _refuse_confounded(contrasts: Floats, terms: list[CovariateTerm]) -> None:
    diagonal = abs(linalg.qr(contrasts, mode="raw")[1].diagonal())
    confounded = np.pad(diagonal, (0, len(terms) - len(diagonal))) < 1e-5
    if confounded.any():
        cause = (
            f"has a term, {terms[int(np.argmax(confounded))].label}, that never varies or that "
            "follows from the predictors and the other columns, so its effect cannot be told from "
            "theirs. Leave that column out, or use it as the cluster"
        )
        raise InputError("adjust", cause, code="confounded")


def _moved(rows: Observations, effects: Floats, chances: Floats | None) -> Observations:
    """The rows with each one's `effects` taken out."""
    if rows.family is GAUSSIAN:
        return replace(rows, y=rows.y - effects)
    ratios = np.exp(effects.clip(-_UNBOUNDED, _UNBOUNDED))
    if not rows.family.discrete:
        return replace(rows, y=rows.y / ratios)
    if chances is None:
        return replace(rows, weights=rows.weights * ratios)
    # Failures are counted by their odds ratio, as in Mantel and Haenszel's estimator, and both
    # counts are scaled so that the row carries the information that it has in the logistic model.
    scale = 1 / (1 - chances + ratios * chances)
    successes, failures = rows.y * scale, (rows.weights - rows.y) * ratios * scale
    return replace(rows, y=successes, weights=successes + failures)


def _notes(
    reference: Mapping[Hashable, object],
    lacking: Mapping[Hashable, object],
    separated: Mapping[tuple[Hashable, object], int],
) -> list[Note]:
    notes = []
    for (name, level), sign in separated.items():
        text = (
            f"The rows with {_listed({name: level})} have {'no' if sign < 0 else 'nothing but'} "
            "events. Their effect has no finite estimate, and they say nothing about the curve, "
            f"which is shown for {_listed({name: reference[name]})}."
        )
        notes.append(Note("level-without-events", text))
    notes.append(Note("adjusted", f"The curve is adjusted, and is shown for {_listed(reference)}."))
    if lacking:
        text = (
            f"No row here has {_listed(lacking)}, so this curve is shown for "
            f"{_listed({name: reference[name] for name in lacking})}, and cannot be set beside the "
            "others."
        )
        notes.append(Note("other-reference", text))
    return notes


def _listed(values: Mapping[Hashable, object]) -> str:
    return ", ".join(
        f"{f'covariate {name + 1}' if isinstance(name, int) else name} = "
        f"{format(value, '.4g') if isinstance(value, float) else value}"
        for name, value in values.items()
    )
