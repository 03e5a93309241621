"""The geometry of the block estimators, with every axis rising. See docs/algorithms.md."""

from isogui.engine._blocks.grid import LevelGrid, Queries, make_grid
from isogui.engine._blocks.orthants import best_above, best_below
from isogui.engine._blocks.problem import Blocks
from isogui.engine._blocks.solving import compile_kernels, solve, solve_work
from isogui.engine._blocks.sums import block_totals

__all__ = [
    "Blocks",
    "LevelGrid",
    "Queries",
    "best_above",
    "best_below",
    "block_totals",
    "compile_kernels",
    "make_grid",
    "solve",
    "solve_work",
]
