"""Gauss's elimination of the flexibility equations, in named steps.

Their matrix is symmetric and positive, so its upper half needs no pivoting.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations_with_replacement

import sympy as sp

from ..records.definitions import Definitions

Triangle = Mapping[tuple[int, int], sp.Expr]


def factorised(
    gap: Callable[[int, int], sp.Expr], states: Sequence[int], steps: Definitions
) -> tuple[dict[tuple[int, int], sp.Expr], sp.Expr]:
    """Return the reduced upper half, and by how much it amplifies rounding."""
    reduced: dict[tuple[int, int], sp.Expr] = {}
    losses = []
    for j, k in combinations_with_replacement(states, 2):
        own = steps.let(rf"\delta_{{{j + 1},{k + 1}}}", gap(j, k))
        taken = sp.Add(*(reduced[p, j] * reduced[p, k] / reduced[p, p] for p in states if p < j))
        reduced[j, k] = steps.let(f"u_{{{j + 1},{k + 1}}}", own - taken)
        losses += [own / reduced[j, j]] * (j == k)
    return reduced, sp.Add(*losses)


def closing(
    reduced: Triangle, gap: Callable[[int], sp.Expr], states: Sequence[int], steps: Definitions
) -> list[sp.Expr]:
    """Return the redundants that close a load's gaps."""
    gaps: dict[int, sp.Expr] = {}
    for j in states:
        own = steps.let(rf"\delta_{{{j + 1},P}}", gap(j))
        taken = sp.Add(*(reduced[p, j] * x / reduced[p, p] for p, x in gaps.items()))
        gaps[j] = steps.let(f"u_{{{j + 1},P}}", own - taken)
    redundants: dict[int, sp.Expr] = {}
    for j in reversed(states):
        rest = gaps[j] + sp.Add(*(reduced[j, k] * x for k, x in redundants.items()))
        redundants[j] = steps.let(f"X_{j + 1}", -rest / reduced[j, j])
    return [redundants[j] for j in states]
