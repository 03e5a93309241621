"""The smooth estimator: monotone draws, and the bands that they give at any points."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from isogui.array_types import Bools, Floats, Progress
from isogui.engine._blocks import best_above, best_below
from isogui.engine._choices import NOISE_MODEL_INTERVALS
from isogui.engine._errors import ConvergenceError, InputError, Note
from isogui.engine._estimators.curve import Curve
from isogui.engine._estimators.smooth.breaks import rounded_break
from isogui.engine._estimators.smooth.fitting import UnconstrainedFit
from isogui.engine._estimators.smooth.margins import limit_margins
from isogui.engine._estimators.smooth.sampling import draw_monotone
from isogui.engine._noise.estimation import NoiseSource
from isogui.engine._noise.notes import findings
from isogui.engine._problem import FitProblem
from isogui.engine._results import Band
from isogui.engine._sample import Sample
from isogui.engine._threads import part_of, reached

# In standard errors, for curves and for surfaces. Noise about a flat truth seldom reaches it.
_CONTRADICTED = (4.5, 6.0)


class SmoothCurve(Curve):
    is_continuous = True

    def __init__(self, problem: FitProblem, sample: Sample, noise: NoiseSource) -> None:
        super().__init__(problem, sample, noise)
        if not sample.dimension:
            raise _needs_steps("needs a predictor with at least two different values")
        needed, is_known = sample.dimension + 2, sample.family.discrete or problem.known_scale
        if not is_known and sample.rows.observation_count < needed:
            raise _needs_steps(f"needs at least {needed} rows to tell the curve from the noise")
        self._nodes: dict[tuple[str, float], Floats] = {}

    def band(
        self, points: Floats | None, interval: str, level: float, progress: Progress | None
    ) -> Band:
        if interval not in NOISE_MODEL_INTERVALS:
            cause = f"must be {' or '.join(map(repr, NOISE_MODEL_INTERVALS))} for a smooth curve"
            raise InputError("interval", cause, code="needs-steps")
        if not self._nodes:
            self._fit(part_of(progress, 0, 0.9))
        if (interval, level) not in self._nodes:
            at_nodes = self._band_at_nodes(level, interval == "simultaneous")
            self._nodes[interval, level] = np.column_stack([at_nodes, self._margins])
        sample, family = self.sample, self.sample.family
        inward = sample.points if points is None else sample.orientation.inward(points)
        values = self._at(self._nodes[interval, level], inward, part_of(progress, 0.9, 1)).T
        estimate, (lower, upper) = self._mean(values[0]), self._mean(values[1:3])[:: self._sign]
        if sample.range[0] == sample.range[1]:
            estimate = np.where(np.isnan(estimate), np.nan, sample.range[0])
        return Band(
            sample.orientation.outward(inward) if points is None else points,
            estimate,
            np.minimum(family.clip(lower - values[3]), estimate),
            np.maximum(family.clip(upper + values[4]), estimate),
            self._rescaling * self.noise().scale_at(inward) * family.spread(estimate),
            self._notes,
        )

    def draws(self, points: Floats) -> Floats:
        """(draws, m) monotone curves. The second half mirrors the first, to steady the limits."""
        return self._mean(self._at(self._draws.values, self.sample.orientation.inward(points))).T

    def correlation(self, points: Floats, anchor: Floats) -> Floats:
        draws = self.draws(np.vstack([points, anchor]))
        draws = draws - draws.mean(axis=0)
        draws /= np.maximum(np.linalg.norm(draws, axis=0), 1e-300)
        return np.asarray(np.nan_to_num(draws[:, -1] @ draws[:, :-1]))

    def _fit(self, progress: Progress | None) -> None:
        problem, sample, noise = self.problem, self.sample, self.noise(part_of(progress, 0, 0.2))
        try:
            is_known = problem.known_scale is not None
            fit = UnconstrainedFit(sample, noise, is_known, part_of(progress, 0.2, 0.7))
        except ConvergenceError:
            raise _needs_steps("did not converge on these data") from None
        notes = findings(problem, noise, "it pulls the curve towards it")
        with suppress(np.linalg.LinAlgError):  # The fit stands without this check.
            notes += _rounded_off(sample, fit) if noise.outlier is None else []
        self._draws = draw_monotone(fit, problem.seed, part_of(progress, 0.7, 1))
        # Beside a corner the spline overshoots, so the steps must miss the data too.
        is_against = self._draws.contradiction > _CONTRADICTED[sample.dimension > 1]
        if is_against and noise.peak is None and noise.misfit > 1:
            text = (
                "In places the data go against the chosen direction, which no monotone curve can "
                "follow. The fit is flat there, and its intervals do not hold. Check the direction."
            )
            notes.append(Note("peak", text))
        self._sign, self._centre, self._unit = fit.sign, fit.centre, fit.unit
        self._notes = tuple(notes)
        nodes = fit.sign * self._draws.lattice.points
        self._margins = limit_margins(sample, nodes, self._mean(fit.predictor))
        self._rescaling = 1.0
        if fit.known is None:
            self._rescaling = abs(fit.unit) * fit.average.dispersion**0.5 / noise.scale

    def _mean(self, spline: Floats) -> Floats:
        # Beyond 200, shares and rates are 0 or 1 for every purpose, and squares would overflow.
        return self.sample.family.inverse_link(self._centre + self._unit * spline.clip(-200, 200))

    def _at(
        self, values: NDArray[np.floating], points: Floats, progress: Progress | None = None
    ) -> Floats:
        """(nodes, k) values at points on the rising axes. NaN outside the data."""
        found = np.full((len(points), values.shape[1]), np.nan)
        inside = np.flatnonzero(self._is_inside(points))
        step = max((1 << 18) // values.shape[1], 1)
        for start in range(0, len(inside), step):
            reached(progress, start / len(inside))
            part = inside[start : start + step]
            found[part] = self._draws.lattice.interpolate(values, self._sign * points[part])
        return found

    def _is_inside(self, points: Floats) -> Bools:
        """Whether some row lies at or below the point, and some row at or above, as for steps."""
        grid = self.sample.grid
        if points.shape[1] == 1:
            x = points[:, 0]
            return np.asarray((x >= grid.low[0][0]) & (x <= grid.high[0][-1]))
        queries, zeros = grid.locate(points), np.zeros(len(grid.cells))
        return ~np.isnan(best_below(grid, zeros, queries) + best_above(grid, zeros, queries))

    def _band_at_nodes(self, level: float, simultaneous: bool) -> Floats:
        ordered, z = np.sort(self._draws.values, axis=1), float(ndtri((1 + level) / 2))
        lower, upper = _quantile(ordered, -z), _quantile(ordered, z)
        if simultaneous:
            median = _quantile(ordered, 0)
            below = np.maximum(median - _quantile(ordered, -2), 1e-30)
            above = np.maximum(_quantile(ordered, 2) - median, 1e-30)
            inside = self._is_inside(self._sign * self._draws.lattice.points)
            nodes = inside if inside.sum() > 1 else np.ones(len(inside), bool)
            apart = self._draws.values[nodes] - median[nodes, None]
            worst = np.maximum(apart / above[nodes, None], -apart / below[nodes, None]).max(axis=0)
            reach = _quantile(np.sort(worst)[None], float(ndtri(level)))[0]
            lower = np.minimum(lower, median - reach * below)
            upper = np.maximum(upper, median + reach * above)
        shape = self._draws.lattice.shape
        lower, upper = _raised(lower, shape), -_raised(-upper[::-1], shape)[::-1]
        return np.column_stack([self._draws.estimate, lower, upper])


def _needs_steps(cause: str) -> InputError:
    return InputError("smooth", f"{cause}. Use the steps", code="needs-steps")


def _rounded_off(sample: Sample, fit: UnconstrainedFit) -> list[Note]:
    if (found := rounded_break(fit)) is None:
        return []
    code, what = ("rounded-jump", "jump") if found[0] else ("rounded-bend", "bend sharply")
    text = (
        f"The data appear to {what}, and the smooth fit rounds that off. Near that place its "
        "intervals may miss. Compare with the steps, which assume no smoothness."
    )
    nearest = int(abs(sample.x - fit.sign * found[1]).sum(axis=1).argmin())
    return [Note(code, text, rows=sample.input_rows(nearest))]


def _quantile(ordered: NDArray[np.floating], z: float) -> Floats:
    """Each sorted row's quantile at the normal score `z`, averaged over neighbouring draws."""
    count = ordered.shape[1]
    farthest = -float(ndtri(8 / count))  # With fewer than eight draws beyond, extrapolate.
    if abs(z) > farthest:
        edge, inner = (_quantile(ordered, np.sign(z) * each) for each in (farthest, farthest - 1))
        return edge + (edge - inner) * (abs(z) - farthest)
    shares = np.diff(ndtr((ndtri(np.arange(count + 1) / count) - z) / 0.1))
    used = np.flatnonzero(shares > 1e-9)
    return np.asarray(ordered[:, used[0] : used[-1] + 1] @ (shares[used] / shares[used].sum()))


def _raised(values: Floats, shape: tuple[int, ...]) -> Floats:
    """The least monotone values on the lattice that are nowhere below these."""
    table = values.reshape(shape)
    for axis in range(len(shape)):
        table = np.maximum.accumulate(table, axis=axis)
    return table.ravel()
