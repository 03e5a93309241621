"""A decreasing density: Grenander's estimator.

Each distinct value closes a step that begins at the value before it. Counting the observations in
a step against an exposure of n times its width makes the density a falling Poisson rate.
"""

from dataclasses import replace

import numpy as np

from isogui.array_types import Floats
from isogui.engine._errors import Note
from isogui.engine._families import POISSON
from isogui.engine._observations import Observations
from isogui.engine._problem import FitProblem
from isogui.engine._results import Band


def density_rates(problem: FitProblem) -> Observations:
    """The steps, each at its upper edge."""
    values = problem.rows.x[:, 0]
    ends, counts = np.unique(values[values > problem.start], return_counts=True)
    counts[0] += (values == problem.start).sum()
    exposure = len(values) * np.diff(ends, prepend=problem.start)
    return Observations(POISSON, ends[:, None], counts.astype(float), exposure)


def density_band(problem: FitProblem, rates: Band, points: Floats | None, interval: str) -> Band:
    """Restate a band of rates: blocks begin where their first step does, and count observations."""
    values, edges = problem.rows.x[:, 0], np.append(problem.start, rates.points)
    points = np.unique(values)[::-1, None] if points is None else points
    block, x = np.array(rates.workings["max_min_block"]), points[:, 0]
    block[:, 0] = edges[np.searchsorted(edges, block[:, 0]) - 1]
    counts = np.rint(rates.estimate * rates.workings["block_size"])
    workings = {"block_lower": block[:, 0], "block_size": counts}
    workings |= {"max_min_block": block, "min_max_block": block}
    band = replace(rates, sigma=rates.estimate, workings=rates.workings | workings)
    band = band.take(np.clip(np.searchsorted(edges, x) - 1, 0, len(edges) - 2))
    if interval == "simultaneous":
        # Only steps wholly on one side of a point bound the density there.
        band.lower[:] = np.append(rates.lower, [0, 0])[np.searchsorted(edges, x)]
        band.upper[:] = np.append([np.inf] * 2, rates.upper)[np.searchsorted(edges, x, "right")]
    for column in band.columns().values():
        column[(x < edges[0]) | (x > edges[-1])] = np.nan
    return replace(band, points=points, notes=(*_notes(values, edges), *rates.notes))


def _notes(values: Floats, edges: Floats) -> list[Note]:
    notes = []
    start, first = edges[:2]
    if at_start := int((values == start).sum()):
        text = (
            f"{at_start:,} of the values {'lies' if at_start == 1 else 'lie'} exactly at the "
            f"start, {start:g}. Such values count towards the first step, from there to {first:g}."
        )
        notes.append(Note("value-at-start", text))
    if len(edges) - 1 < 0.9 * len(values) - at_start:
        text = (
            "Many values are tied, probably by rounding. Each is spread over the gap back to the "
            "next smaller value, so detail finer than the rounding, and the height of the first "
            "step, should not be trusted."
        )
        notes.append(Note("tied-values", text))
    return notes
