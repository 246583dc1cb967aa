"""The force and the moment at an edge, by the flexibilities of its sides, for a reader."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy as sp

from ..algebra.shortening import length
from .compatibility import HELD, Amplitude, JunctionSide, result
from .definitions import briefly
from .kirchhoff_love import H, chi, m, r, u
from .waves import R2, beta, ell, psi

Show = Callable[..., sp.Expr]
_Q, _M = sp.symbols("Q M", cls=sp.Dummy)
_LONGEST_FORCE = 45  # that is given without flexibilities


class EdgeLoad(NamedTuple):
    """What a wave has at its edge: the radial force and the moment, both per length."""

    force: sp.Expr
    moment: sp.Expr


def _in_decay_rates(side: JunctionSide) -> dict[sp.Symbol, sp.Expr]:
    return {**side.local, ell: 1 / (2 * side.local[beta] ** 2 * side.local[R2])}


def amplitude_of(side: JunctionSide, load: EdgeLoad) -> Amplitude:
    """Return ψ and H of the wave that has these at its edge."""
    thrust = side.local[r] * load.force
    moment = result("meridional_moment", _in_decay_rates(side), (psi, thrust))
    return (load.moment - moment.xreplace({psi: 0})) / briefly(moment.diff(psi)), thrust


def _totals(side: JunctionSide, load: EdgeLoad) -> dict[sp.Symbol, sp.Expr]:
    local, (turn, thrust) = _in_decay_rates(side), amplitude_of(side, load)
    radial = side.state[u] + result("radial_displacement", local, (turn, thrust))
    return {
        u: radial / side.stiffness,
        chi: (side.state[chi] + turn / local[ell]) / side.stiffness,
        H: side.state[H] / local[r] + load.force,
        m: side.state[m] + load.moment,
    }


def edge_loads(sides: Sequence[JunctionSide], support: str, tag: str, show: Show) -> list[EdgeLoad]:
    """Return those of each side. Q and M are the first side's, and the second makes up the rest."""
    loads = [EdgeLoad(_Q, _M)]
    if len(sides) == 2:
        jumps = [sides[0].state[key] - sides[1].state[key] for key in (H, m)]
        force = show(f"Delta_Q{tag}", jumps[0] / sides[0].local[r])
        loads.append(EdgeLoad(_Q + force, _M + show(f"Delta_M{tag}", jumps[1])))
        upper, lower = map(_totals, sides, loads)
        gaps = {key: upper[key] - lower[key] for key in (u, chi)}
    else:
        gaps = {key: _totals(sides[0], loads[0])[key] for key in HELD[support]}
    rows = [
        [
            briefly(x)
            for x in (gap.diff(_Q), gap.diff(_M), gap.xreplace({_Q: sp.S.Zero, _M: sp.S.Zero}))
        ]
        for gap in gaps.values()
    ]
    solved = [briefly(value) for value in _by_cramer(rows)]
    if max(map(length, solved)) > _LONGEST_FORCE:
        stems = [(f"f_{key}Q{tag}", f"f_{key}M{tag}", f"Delta_{key}{tag}") for key in gaps]
        named = [
            [show(*pair, 4) for pair in zip(*pairs, strict=True)]
            for pairs in zip(stems, rows, strict=True)
        ]
        solved = _by_cramer(named)
    known = {x: show(f"{x.name}{tag}", value, 0) for x, value in zip((_Q, _M), solved, strict=True)}
    return [EdgeLoad(*(part.xreplace(known) for part in load)) for load in loads]


def _by_cramer(rows: Sequence[Sequence[sp.Expr]]) -> list[sp.Expr]:
    (a, b, e), (c, d, f) = rows
    return [(b * f - d * e) / (a * d - b * c), (c * e - a * f) / (a * d - b * c)]
