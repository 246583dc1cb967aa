"""The routines that give a beam's state under a load case, and its Green's function."""

from collections.abc import Sequence

import sympy as sp

from ...problems.beam.description import X
from ..records.routine import Routine
from .crossing import ReferenceSizes
from .equation import OMEGA
from .parts import Row, spans
from .script import STEP, Script, Values, choice, exceeds, plain_routine, reals
from .station import Station, slack_at
from .sweep import Sweep

XI = sp.Symbol("xi", real=True)
SIDES = reals("after_load after_support")
WEIGHTS = reals("c_w c_theta c_M c_V")
UNIT_FORCE = tuple(sp.S((0, 0, 0, -1)))
_near, _far, _reach = reals("near far reach")
# Moves `far` onto `near` by whole steps, which have no gradient. So it keeps its own.
_STEP_SIZE = _reach / 2**60
_MOVED = _far + _STEP_SIZE * sp.floor((_near - _far) / _STEP_SIZE + sp.S.Half, evaluate=False)
SNAP = plain_routine(
    "snap",
    [_near, _far, _reach],
    choice((_far, exceeds((_near - _far) ** 2, _reach**2)), (_MOVED, True)),
)


def point_at(script: Script, row: Row, x: sp.Expr, sides: Sequence[sp.Expr]) -> Station:
    return Station(x, script.let("slack", slack_at(x, ReferenceSizes.of(row))), *sides)


def state_routine(name: str, row: Row, symbols: Values) -> Routine:
    """(x, sides, symbols) to the state (w, theta, M, V)."""
    script = Script(X, *SIDES, *symbols)
    sweep, point = Sweep(script, row), point_at(script, row, X, SIDES)
    *state, determinant = sweep.state(sweep.from_left(point), point)
    determinant = script.let("Delta", determinant)
    return script.routine(name, [value / determinant for value in state])


def section_routine(name: str, row: Row, symbols: Values) -> Routine | None:
    """(x, sides, symbols) to the compression and 1/GA there, unless the beam has neither."""
    if all(span.compression == span.shear == 0 for span in spans(row)):
        return None
    script = Script(X, *SIDES, *symbols)
    return script.routine(name, Sweep(script, row).section(point_at(script, row, X, SIDES)))


def weights(quantity: str, compression: sp.Expr, shear: sp.Expr) -> Values:
    """Return the numbers that give the quantity from the state, as `system_matrix` has them."""
    share = 1 / (1 - compression * shear)
    rows = {
        "deflection": (1, 0, 0, 0),
        "slope": (0, share, 0, share * shear),
        "moment": (0, 0, 1, 0),
        "shear": (0, share * compression, 0, share),
    }
    return tuple(sp.S(rows[quantity]))


def influence_routine(
    name: str, row: Row, symbols: Values, *, keeps_scale: bool = False
) -> Routine:
    """(x, xi, sides, weights, symbols) to a weighted state at x under a unit force at xi.

    The results are that value times the determinant, the determinant, and the logarithm of the
    scale. A cut is only ever carried to the right of its jump: left of the force, reciprocity
    gives the value as the deflection at xi under the jump that is dual to the weights.
    """
    script = Script(X, XI, *SIDES, *WEIGHTS, *symbols)
    sweep, at_x = Sweep(script, row, keeps_scale=keeps_scale), point_at(script, row, X, SIDES)
    force = script.let("force_at", SNAP.parts(X, XI, 3 * at_x.slack)[0])
    is_right = script.let("is_right", STEP.parts(X - force + SIDES[0] * at_x.slack)[0])

    def ordered(stem: str, if_right: Sequence[sp.Expr], if_left: Sequence[sp.Expr]) -> Values:
        pairs = zip(if_right, if_left, strict=True)
        return script.lets(
            stem, [a if a == b else is_right * a + (1 - is_right) * b for a, b in pairs]
        )

    at_force = Station(force, at_x.slack, sp.S.One, -sp.S.One)
    first, last = (
        Station(*ordered("first", at_force, at_x)),
        Station(*ordered("last", at_x, at_force)),
    )
    jump = ordered("jump", UNIT_FORCE, OMEGA * sp.Matrix(WEIGHTS))
    cut = sweep.between(sweep.from_left(first), jump, first, last)
    *state, determinant = sweep.state(cut, last)
    read = ordered("read", WEIGHTS, sp.S((1, 0, 0, 0)))
    value = sp.Add(*(weight * part for weight, part in zip(read, state, strict=True)))
    return script.routine(name, [value, determinant, sweep.logarithm])
