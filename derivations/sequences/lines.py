"""Finds lines among whole-number points, along which only one variable changes."""

import numpy as np

from ..algebra.relations import Whole


def longest_line(points: Whole, variables: list[int], variable: int) -> Whole:
    """Return the positions, in order, of the most points that differ in one variable alone."""
    lines = row_classes(points[:, [k for k in variables if k != variable]])
    line = np.flatnonzero(lines == np.bincount(lines).argmax())
    return line[np.argsort(points[line, variable])]


def row_classes(rows: Whole) -> Whole:
    """Return a label for each row, the same for equal rows."""
    labels = np.zeros(len(rows), dtype=np.int64)
    for column in rows.T:
        shifted = column - column.min()
        labels = labels * (shifted.max() + 1) + shifted
        if labels.max() > 4 * len(rows):  # small labels need no sorting, and cannot overflow
            labels = np.unique(labels, return_inverse=True)[1]
    return labels
