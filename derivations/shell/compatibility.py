"""The waves that restore compatibility where membrane states meet each other, or a support."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from ..records.formula import Step
from .kirchhoff_love import SUPPORTS, H, chi, m, nu, r, u, v
from .loads import cos_phi, sin_phi
from .waves import Derivative, ell, psi, sigma, wave

Define = Callable[[str, sp.Expr], sp.Expr]
Amplitude = tuple[sp.Expr, sp.Expr]
HELD = {name: [y for y in held if y != v] for name, held in SUPPORTS.items()} | {"free": [H, m]}
# The waves leave out terms of this size, even where there is next to no bending.
LEAST_ERROR = (
    "the effect of a stress of 0.01 + 6t/((1 - ν²)R) times the membrane stress, where R is the "
    "least radius of curvature; more if ν < 0"
)
STEP = Step(
    "The membrane state has a displacement u, a rotation χ and a small moment and shear of its "
    "own, which follow from its strains. The waves add to them, so that u, χ, H and the moment are "
    "continuous at a junction, and what a support holds vanishes. Q and M are the radial force and "
    "the moment of the wave at an edge, on its upper side, and edges are numbered from the top "
    "down. Where they are not short, they are given by the flexibilities f of the edge, and by the "
    "gaps Δ that the membrane states leave, all times Et."
)


@dataclass(frozen=True)
class JunctionSide:
    """The shell on one side of an edge.

    `local` gives the symbols of the wave their values there, σ among them. `state` is the membrane
    state, and `stiffness` is Et relative to the Et by which displacements are multiplied.
    """

    local: Mapping[sp.Symbol, sp.Expr]
    state: Mapping[sp.Symbol, sp.Expr]
    stiffness: sp.Expr = sp.S.One


def membrane_state(meridional: sp.Expr, hoop: sp.Expr, d: Derivative) -> dict[sp.Symbol, sp.Expr]:
    """Return u and χ, times Et, the thrust H, and under the key m the meridional moment."""
    radial = r * (hoop - nu * meridional)
    rotation = (d(radial) - (meridional - nu * hoop) * cos_phi) / sin_phi
    moment = -(ell**2) * (d(rotation) + nu * rotation * cos_phi / r)
    return {u: radial, chi: rotation, H: r * meridional * cos_phi, m: moment}


def result(name: str, local: Mapping[sp.Symbol, sp.Expr], amplitude: Amplitude) -> sp.Expr:
    """Return a result of the wave whose ψ and H are `amplitude` at a place."""
    return wave().results[name].xreplace({**local, psi: amplitude[0], H: amplitude[1]})


def amplitudes(sides: Sequence[JunctionSide], support: str, define: Define) -> list[Amplitude]:
    """Return ψ and H of the wave on each side: of a junction, or of one edge with its support."""
    rotation, push = unknowns = sp.Dummy(), sp.Dummy()
    # The wave's own H is the unknown, since it is far smaller than the membrane state's.
    thrust = sides[0].state[H] + push
    waves, totals = [], []
    for side in sides:
        turn = side.local[ell] * (side.stiffness * rotation - side.state[chi])
        waves.append(amplitude := (turn, thrust - side.state[H]))
        radial = side.state[u] + result("radial_displacement", side.local, amplitude)
        moment = side.state[m] + result("meridional_moment", side.local, amplitude)
        totals.append({u: radial / side.stiffness, chi: rotation, H: thrust, m: moment})
    if len(sides) == 2:
        equations = [totals[0][y] - totals[1][y] for y in (u, m)]
    else:
        equations = [totals[0][y] for y in HELD[support]]

    at_rest = dict.fromkeys(unknowns, sp.S.Zero)
    (a, b), (c, d) = ([define("K", row.diff(x)) for x in unknowns] for row in equations)
    e, f = (define("g", row.xreplace(at_rest)) for row in equations)
    solved = {
        rotation: define("chi", (b * f - d * e) / (a * d - b * c)),
        push: define("T", (c * e - a * f) / (a * d - b * c)),
    }
    return [(turn.xreplace(solved), own.xreplace(solved)) for turn, own in waves]


def side_of(sense: sp.Expr | int, local: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """Return the local values for a wave that runs down (+1) or up (-1)."""
    return {**local, sigma: sp.S(sense)}
