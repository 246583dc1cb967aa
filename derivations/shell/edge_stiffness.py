"""The stiffness of each kind of part at its edges, and its own solution from what happens there.

A matrix takes u and χ of each edge, from the top down, to the radial force and the moment that
hold them, per radian and for Et = 1.
"""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ..records.substitution import confirm
from . import flat
from .compatibility import result
from .kirchhoff_love import H, chi, m, r, u
from .loads import cos_phi, sin_phi
from .waves import R2, alpha, beta, ell, psi, sigma, travelled

State = dict[sp.Symbol, sp.Expr]
# Of βL. The stiffness of a cylinder keeps its value if all four are multiplied by one factor.
CYLINDER_FUNCTIONS = sinh, cosh, sin, cos = sp.symbols("sinh cosh sin cos", real=True)
_CYLINDER = {sin_phi: 1, cos_phi: 0, alpha: 0, ell: 1 / (2 * beta**2 * r)}


def actions(state: State, sense: sp.Expr | int, radius: sp.Expr) -> list[sp.Expr]:
    """Return what acts on a part at an edge where it has this state. `sense` is 1 at its top."""
    return [-sense * state[H], sense * radius * state[m]]


def _wave_state(local: State, amplitude: tuple[sp.Expr, sp.Expr]) -> State:
    return {
        u: result("radial_displacement", local, amplitude),
        chi: amplitude[0] / local[ell],
        H: amplitude[1],
        m: result("meridional_moment", local, amplitude),
    }


def _moves_and_actions(
    edges: Sequence[tuple[State, sp.Expr | int, sp.Expr]], constants: Sequence[sp.Symbol]
) -> tuple[sp.Matrix, sp.Matrix]:
    """Return both as matrices in a solution's constants. An edge is its state, sense and radius."""
    moves = sp.Matrix([state[key] for state, _, _ in edges for key in (u, chi)])
    holding = sp.Matrix([action for edge in edges for action in actions(*edge)])
    return moves.jacobian(constants), holding.jacobian(constants)


def _stiffness(
    edges: Sequence[tuple[State, sp.Expr | int, sp.Expr]], constants: Sequence[sp.Symbol]
) -> sp.Matrix:
    moves, holding = _moves_and_actions(edges, constants)
    return (holding * moves.adjugate() / moves.det()).applyfunc(sp.factor)


@cache
def wave_stiffness(sense: int) -> sp.Matrix:
    """That of one edge of a long part, in the local values of a wave."""
    state = _wave_state({sigma: sp.S(sense), ell: 1 / (2 * beta**2 * R2)}, (psi, H))
    return _stiffness([(state, sense, r)], [psi, H])


@cache
def cylinder_stiffness() -> sp.Matrix:
    """That of a beam on an elastic foundation, confirmed with a wave from each edge."""
    push, both, turn = (
        2 * beta**2 * (sinh * cosh + sin * cos),
        beta * (sinh**2 + sin**2),
        sinh * cosh - sin * cos,
    )
    far_push, far_both = -2 * beta**2 * (cosh * sin + sinh * cos), 2 * beta * sinh * sin
    far_turn = cosh * sin - sinh * cos
    entries = sp.Matrix(
        [
            [push, both, far_push, far_both],
            [both, turn, -far_both, far_turn],
            [far_push, -far_both, push, -both],
            [far_both, far_turn, -both, turn],
        ]
    )
    matrix = entries / (2 * r * beta**3 * (sinh**2 - sin**2))

    length, decay = sp.Symbol("lambda", real=True), sp.Symbol("e", positive=True)
    constants = sp.symbols("A B C D")
    starts = {1: constants[:2], -1: constants[2:]}
    edges = []
    for sense in starts:
        own = _wave_state(_CYLINDER | {sigma: sense}, starts[sense])
        echo = _wave_state(_CYLINDER | {sigma: -sense}, travelled(starts[-sense], length))
        edges.append(({key: own[key] + echo[key] for key in own}, sense, r))
    moves, holding = _moves_and_actions(edges, constants)
    known = {sp.exp(-length): decay, sp.sin(length): sin, sp.cos(length): cos}
    known |= {sinh: (1 / decay - decay) / 2, cosh: (1 / decay + decay) / 2}
    gaps = (entries * moves - holding * 2 * r * beta**3 * (sinh**2 - sin**2)).xreplace(known)
    confirm("a cylinder has this stiffness", gaps.expand().subs(cos**2, 1 - sin**2).expand())
    return matrix


@cache
def flat_stiffness(direction: int, *, has_hole: bool) -> sp.Matrix:
    """`direction` is 1 for a part that runs outwards."""
    unused = (flat.load, flat.force, *(() if has_hole else (flat.M_hole, flat.N_hole)))
    given = dict.fromkeys(unused, sp.S.Zero) | {cos_phi: direction}
    state = {key: value.xreplace(given) for key, value in flat.flat_state().at_edge().items()}
    radii = [(direction, flat.inner)] * has_hole + [(-direction, flat.outer)]
    edges = [
        ({key: value.xreplace({r: radius}) for key, value in state.items()}, sense, radius)
        for sense, radius in radii[::direction]
    ]
    return _stiffness(edges, [x for x in flat.CONSTANTS if x not in unused])


@cache
def outgoing_wave(sense: int) -> State:
    """Return H and the moment of the wave that leaves a cylinder's edge, from the state there.

    That state also holds the wave which arrives. Both add their χ and H, but their u and moment
    have opposite signs, which tells them apart.
    """
    own, other = sp.symbols("A B"), sp.symbols("C D")
    waves = [_wave_state(_CYLINDER | {sigma: s}, y) for s, y in ((sense, own), (-sense, other))]
    solved = sp.solve([key - waves[0][key] - waves[1][key] for key in waves[0]], [*own, *other])
    return {key: sp.expand(waves[0][key].xreplace(solved)) for key in (H, m)}


@cache
def flat_constants() -> State:
    """Return the constants of an unloaded annulus, from its state at any one radius r."""
    unloaded = dict.fromkeys((flat.load, flat.force), sp.S.Zero)
    state = flat.flat_state().at_edge()
    solved = sp.solve([key - x.xreplace(unloaded) for key, x in state.items()], flat.CONSTANTS)
    return {constant: sp.factor(value) for constant, value in solved.items()}
