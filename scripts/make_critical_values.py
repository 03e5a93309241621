"""Simulate the critical values, and write them to the engine's critical_table.py.

    python scripts/make_critical_values.py [--effort 1.0] [--seed 0]

The same effort and seed give the same table. Effort multiplies every count of replicates.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import isotonic_regression

from isogui.array_types import Floats
from isogui.engine._choices import MOST_PREDICTORS
from isogui.study.lattices import polynomial
from isogui.study.pivots import Scenario, paper_scenarios, quantiles, simulate_pivots

TABLE = (
    Path(__file__).parents[1] / "isogui" / "engine" / "_estimators" / "steps" / "critical_table.py"
)
LEVELS = np.array([0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999])

# Replicates of each scenario, by the number of predictors.
SLOPED_REPLICATES = {1: 2_500, 2: 100_000, 3: 50_000, 4: 20_000, 5: 8_000, 6: 6_000}
SMOOTHNESS_REPLICATES = {1: 40_000, 2: 30_000, 3: 15_000, 4: 5_000, 5: 4_000, 6: 2_500}
LIKELIHOOD_REPLICATES = 200_000
# Besides the truths that are cubic along all axes, or linear along some and flat along the rest.
FURTHER_POWERS: dict[int, list[tuple[int, ...]]] = {
    1: [(5,)],
    2: [(3,), (1, 3)],
    3: [(3,), (1, 3, 3)],
}

Row = tuple[Floats, Floats]  # the value at each level, and its standard error


def sloped_rows(d: int, replicates: int, seed: int) -> dict[str, Row]:
    """The average over the paper's three truths, as its suggested values are made."""
    runs = [simulate_pivots(scenario, replicates, seed) for scenario in paper_scenarios(d)]
    rows = {}
    for kind in runs[0]:
        values, errors = zip(*(quantiles(run[kind], LEVELS) for run in runs), strict=True)
        rows[kind] = np.mean(values, axis=0), np.linalg.norm(errors, axis=0) / len(runs)
    return rows


def smoothness_scenarios(d: int) -> Iterator[Scenario]:
    """Truths that rise as the first, third or fifth power along some axes, and are flat otherwise.

    Along a flat axis the limit depends on where the point lies, and grows towards the ends. It is
    watched a quarter of the way in, so the value serves the middle half of such an axis.
    """
    side = {1: 2_000, 2: 42, 3: 14, 4: 10, 5: 6, 6: 5}[d]
    shapes = [(1,) * sloped for sloped in range(d)] + [(3,) * d]
    for powers in shapes + FURTHER_POWERS.get(d, []):
        flat = d - len(powers)
        # Each rising axis climbs by 5 from end to end, as the paper's steeper planes do.
        truth = polynomial([2.5 * 2**power for power in powers] + [0] * flat, powers + (1,) * flat)
        probe = np.array([[0.5] * len(powers) + [0.25] * flat])
        yield Scenario(f"powers {powers}, {flat} flat", side, truth, probe)


def conservative_row(d: int, replicates: int, seed: int) -> Row:
    """The largest value at each level. `critical_value` adds the plainly sloped truths."""
    rows = []
    for scenario in smoothness_scenarios(d):
        rows.append(quantiles(simulate_pivots(scenario, replicates, seed)["published"], LEVELS))
        report(scenario.label, rows[-1])
    values, standard_errors = np.transpose(rows, (1, 0, 2))
    largest = values.argmax(axis=0), np.arange(len(LEVELS))
    return values[largest], standard_errors[largest]


def likelihood_ratio_row(replicates: int, seed: int) -> Row:
    """The deviance of holding f(0) at its true value 0, on a line of 3,001 points."""
    rng = np.random.default_rng([seed, *b"likelihood-ratio"])
    half = 1_500
    truth = np.linspace(-0.75, 0.75, 2 * half + 1)
    deviances = np.empty((replicates, 1))
    for replicate in range(replicates):
        y = truth + rng.standard_normal(len(truth))
        free = isotonic_regression(y).x
        before = np.minimum(isotonic_regression(y[:half]).x, 0)
        after = np.maximum(isotonic_regression(y[half + 1 :]).x, 0)
        # Both fits are projections on cones, so their squared lengths give their errors.
        deviances[replicate] = free @ free - before @ before - after @ after
    return quantiles(deviances, LEVELS)


def report(name: str, row: Row) -> None:
    value, error = np.array(row)[:, LEVELS == 0.95].ravel()
    print(f"{name}: {value:.3f} +/- {error:.3f} at 95%", file=sys.stderr)


def source(rows: dict[tuple[str, int], Row], command: str) -> str:
    lines = [
        '"""Simulated critical values by kind and number of predictors, and their standard errors.',
        "",
        f"Written by `{command}`; do not edit.",
        '"""',
        "",
        "# fmt: off",
        f"LEVELS = {tuple(LEVELS.tolist())}",
    ]
    for part, name in enumerate(("VALUES", "STANDARD_ERRORS")):
        lines += ["", f"{name} = {{"]
        for (kind, d), row in sorted(rows.items()):
            numbers = ", ".join(f"{number:.3f}" for number in row[part])
            lines += [f'    ("{kind}", {d}):', f"        ({numbers}),"]
        lines.append("}")
    return "\n".join([*lines, "# fmt: on", ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--effort", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--output", type=Path, default=TABLE)
    options = parser.parse_args()
    effort, seed = options.effort, options.seed

    rows = {}
    for d in range(1, MOST_PREDICTORS + 1):
        found = sloped_rows(d, round(effort * SLOPED_REPLICATES[d]), seed)
        found["conservative"] = conservative_row(d, round(effort * SMOOTHNESS_REPLICATES[d]), seed)
        if d == 1:
            del found["max-min"]  # the same estimator as the average
            found["likelihood-ratio"] = likelihood_ratio_row(
                round(effort * LIKELIHOOD_REPLICATES), seed
            )
        for kind, row in found.items():
            report(f"{kind}, d = {d}", row)
            rows[kind, d] = row
    command = f"python scripts/make_critical_values.py --effort {effort:g} --seed {seed}"
    options.output.write_text(source(rows, command), encoding="utf-8")


if __name__ == "__main__":
    main()
