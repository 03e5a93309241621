"""Coverage and width of the engine's intervals on a named design."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from isogui import engine
from isogui.array_types import Ints, Progress
from isogui.engine.facade import NOISE_MODEL_INTERVALS, CoverageTally
from isogui.study.designs import DESIGNS
from isogui.study.sampling import Design
from isogui.study.tables import Row, Step, Study


@dataclass(frozen=True)
class Performance:
    """How one kind of interval did. Shares are averaged over the data sets."""

    coverage: float  # share of the observed points whose interval held the truth
    error: float  # the simulation's standard error of `coverage`
    worst_fifth: float  # the same in the worst fifth, by the first predictor or by the truth
    all_at_once: float  # share of the data sets that were covered at every point
    width: float  # median over points and data sets
    zero_width: float  # share of the intervals that were a single value


def _fifths(order: Ints) -> Ints:
    """The fifth that each point falls in, when they are taken in this order."""
    fifths = np.empty(len(order), np.int64)
    for fifth, part in enumerate(np.array_split(order, 5)):
        fifths[part] = fifth
    return fifths


def _performance(by_predictor: CoverageTally, by_truth: CoverageTally) -> Performance:
    found, widths = by_predictor.result(), by_predictor.lengths
    return Performance(
        coverage=found.mean,
        error=found.mean_error,
        worst_fifth=float(min(found.share.min(), by_truth.result().share.min())),
        all_at_once=found.everywhere,
        width=float(np.median(widths)),
        zero_width=float(np.mean(widths == 0)),
    )


def run_design(
    design: Design,
    intervals: Sequence[str],
    *,
    replicates: int,
    level: float = 0.95,
    seed: int = 0,
    smooth: bool = False,
    progress: Progress | None = None,
) -> dict[str, Performance]:
    """Try each kind of interval on the same data sets, through the engine's public function.

    A data set depends on the design, the seed and its own number only, so a longer run extends a
    shorter one. `smooth` applies to the kinds of interval that a smooth curve has.
    """
    model = getattr(engine, design.model)
    tallies = {interval: (CoverageTally(), CoverageTally()) for interval in intervals}
    for replicate in range(replicates):
        rng = np.random.default_rng([seed, replicate, *design.label.encode()])
        arguments = design.draw(rng)
        # One seed for every calibration would build its luck into the result.
        own_seed = int(rng.integers(2**31))
        for interval, (by_predictor, by_truth) in tallies.items():
            curve = {"smooth": True} if smooth and interval in NOISE_MODEL_INTERVALS else {}
            fit = model(**arguments, **curve, interval=interval, level=level, seed=own_seed)
            truth = design.truth(fit.points)
            by_predictor.add(fit, truth, _fifths(np.arange(len(truth))))
            by_truth.add(fit, truth, _fifths(truth.argsort(kind="stable")))
        if progress:
            progress((replicate + 1) / replicates)
    return {interval: _performance(*pair) for interval, pair in tallies.items()}


def design_study(
    names: Sequence[str],
    intervals: Sequence[str],
    *,
    replicates: int,
    level: float,
    seed: int,
    smooth: bool = False,
) -> Study:
    """A row for each design and each kind of interval that its model offers."""

    def rows(name: str, progress: Progress | None) -> list[Row]:
        design = DESIGNS[name]
        kinds = [kind for kind in intervals if _offers(design, kind)]
        if not kinds or (smooth and design.model in ("density", "panel_count")):
            return []
        found = run_design(
            design,
            list(dict.fromkeys([*kinds, "published"])),
            replicates=replicates,
            level=level,
            seed=seed,
            smooth=smooth,
            progress=progress,
        )
        published = found["published"]
        return [
            (
                *(name, kind, replicates, each.coverage, each.error, each.worst_fifth),
                *(each.all_at_once, each.width),
                each.width / published.width if published.width else None,
                *(each.zero_width, published.coverage, design.label),
            )
            for kind, each in found.items()
            if kind in kinds
        ]

    columns = (
        *("design", "interval", "replicates", "coverage", "error", "worst_fifth"),
        *("all_at_once", "width", "width_ratio", "zero_width", "published_coverage", "description"),
    )
    return Study(columns, [Step(DESIGNS[name].label, partial(rows, name)) for name in names])


def _offers(design: Design, interval: str) -> bool:
    try:
        getattr(engine, design.model)(**design.draw(np.random.default_rng(0)), interval=interval)
    except engine.InputError as error:
        if error.argument != "interval":
            raise
        return False
    return True
