"""A predictor's axis: the nodes that carry the curve, and the scales on which it may be smooth."""

from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._linear.splines import MOST_ANCHORS, candidate_scales
from isogui.spacing import evenly_picked

# The log prior of a scale falls by this much times its largest distance from the ranks.
_EVENNESS = 6.0


@dataclass(frozen=True)
class SmoothAxis:
    """Nodes in the predictor's units, and each candidate scale's value at them, from 0 to 1."""

    nodes: Floats
    scales: Floats
    """(scales, nodes), with the scale that spreads the observed values most evenly first."""
    log_prior: Floats
    levels: int
    """The number of distinct observed values."""
    anchors: Ints
    """The nodes that are observed values."""

    @classmethod
    def of(cls, levels: Floats, intervals: int) -> "SmoothAxis":
        """The axis through the sorted distinct `levels`, cut into about `intervals` pieces."""
        picked = evenly_picked(len(levels), MOST_ANCHORS)
        anchors, ranks = levels[picked], picked / (len(levels) - 1)
        unit = (anchors - anchors[0]) / (anchors[-1] - anchors[0])
        logs, uneven = candidate_scales(levels)
        even = logs[0]
        marks = even.forward(unit)
        shares = (np.diff(marks) + np.diff(unit) + 2 * np.diff(ranks)) / 4
        ends = np.append(0, np.cumsum(np.ceil(intervals * shares - 1e-6))).astype(np.int64)
        between = even.backward(np.interp(np.arange(ends[-1] + 1), ends, marks))
        nodes = np.clip(anchors[0] + between * (anchors[-1] - anchors[0]), *anchors[[0, -1]])
        nodes[ends] = anchors
        nodes = np.unique(nodes)

        node_unit = (nodes - anchors[0]) / (anchors[-1] - anchors[0])
        scales = np.clip([each.forward(node_unit) for each in logs], 0, 1)
        log_prior = -_EVENNESS * uneven - np.logaddexp.reduce(-_EVENNESS * uneven)
        return cls(nodes, scales, log_prior, len(levels), np.searchsorted(nodes, anchors))

    def hats(self, points: Floats) -> Floats:
        """(m, nodes) weights that interpolate linearly between the nodes, at (m, 1) points."""
        values = points[:, 0]
        left, share = bracket(self.nodes, values)
        weights = np.zeros((len(values), len(self.nodes)))
        weights[np.arange(len(values)), left] = 1 - share
        weights[np.arange(len(values)), left + 1] = share
        return weights


def bracket(nodes: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The node to the left of each value, and the share of the way from it to the next."""
    left = np.clip(np.searchsorted(nodes, values, "right") - 1, 0, len(nodes) - 2)
    return left, np.clip((values - nodes[left]) / (nodes[left + 1] - nodes[left]), 0, 1)
