"""A shell in several parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
import sympy as sp

from ..parameters import Limits
from .description import LOADS, Array, Fittings, Shell, revolve

# Two parts meet if their edges are no further apart than this share of the radius.
GAP = 1e-8


@dataclass(frozen=True)
class CompoundShell:
    """Pieces of one meridian, from the top down. Build one with `describe_shell`.

    Every part has all the parameters, and its edges are fixed expressions in them. `exact`
    names the parts whose bending is solved with no approximation; see `exact_parts`.
    """

    kind: ClassVar[str] = "shell"

    name: str
    parts: tuple[Shell, ...]
    title: str = ""
    source: str = ""
    support: str = "pinned"
    meanings: Mapping[str, str] = field(default_factory=dict, compare=False)
    loads: tuple[str, ...] = LOADS
    attached: Fittings | None = None
    exact: frozenset[str] = frozenset()

    @property
    def fittings(self) -> Fittings:
        return self.attached or Fittings(held=len(self.parts))

    def edge_name(self, edge: int) -> str:
        """Return words for an edge, which is counted from 0 at the top of the first part."""
        if 0 < edge < len(self.parts):
            return f"the junction of {self.parts[edge - 1].name} and {self.parts[edge].name}"
        return "the base" if edge else "the top edge"

    @property
    def parameters(self) -> Mapping[sp.Symbol, sp.Expr]:
        return self.parts[0].parameters

    @property
    def limits(self) -> Mapping[sp.Symbol, Limits]:
        return self.parts[0].limits

    @property
    def values(self) -> dict[str, float]:
        """The parameters, as keyword arguments of a generated function."""
        return self.parts[0].values

    def free_name(self, name: str) -> str:
        """Return the name for an argument, with underscores added if the file has taken it."""
        is_taken = any(part.free_name(name) != name for part in self.parts)
        return self.free_name(f"{name}_") if is_taken else name

    def with_parameters(self, parameters: Mapping[sp.Symbol, sp.Expr]) -> Self:
        return replace(self, parts=tuple(part.with_parameters(parameters) for part in self.parts))

    def revolved(self, along: int, around: int) -> Array:
        """Return points of the surface, as a Shell does. Every junction is one of the parallels."""
        lengths = [np.hypot(*np.diff(part.points(part.divide(16)))).sum() for part in self.parts]
        spare = max(along - len(self.parts), 0)
        ends = np.rint(spare * np.cumsum([0, *lengths]) / sum(lengths)).astype(int)
        pieces = [
            np.array(part.points(part.divide(1 + end - start)))
            for part, (start, end) in zip(self.parts, pairwise(ends), strict=True)
        ]
        r, z = np.hstack([pieces[0], *(piece[:, 1:] for piece in pieces[1:])])
        return revolve(r, z, around)


def exact_parts(parts: Sequence[Shell]) -> frozenset[str]:
    """Return the names of the flat parts, and of the cylinders whose two edges are solved together.

    In a shell with a curved part, which is approximate anyway, a cylinder that is at least as long
    as its radius is not among them: its edges hardly feel each other, and its formulas stay short.
    """
    is_curved = not all(part.is_flat or part.is_cylinder for part in parts)

    def is_long(cylinder: Shell) -> bool:
        r, z = cylinder.points(cylinder.span)
        return bool(np.ptp(z) >= r[0])

    return frozenset(
        part.name
        for part in parts
        if part.is_flat or (part.is_cylinder and not (is_curved and is_long(part)))
    )


def leading_load(shell: Shell | CompoundShell) -> str:
    """Return the load that a page shows first: the file's first, or else the likeliest."""
    if shell.loads != LOADS:
        return shell.loads[0]
    is_vessel = shell.support == "guided" or "base" in shell.parts[-1].poles
    return "pressure" if is_vessel and shell.parts[0].is_closed else "self_weight"
