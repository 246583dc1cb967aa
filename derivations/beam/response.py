"""The routines that solve a beam at an anchor: under a load case, and under any jump elsewhere."""

import sympy as sp

from ...problems.beam.description import X
from ..records.routine import Routine
from .anchors import ANCHOR, station_at
from .crossing import ReferenceSizes
from .equation import OMEGA, joined, mismatch
from .parts import Row
from .script import STEP, Script, Values, choice, exceeds, plain_routine, reals
from .station import Station, slack_at
from .sweep import Sweep

XI = sp.Symbol("xi", real=True)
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


def state_routine(name: str, row: Row, symbols: Values) -> Routine:
    """(anchor, its sides of a load and of a support, symbols) to the state (w, theta, M, V)."""
    sides = reals("after_load after_support")
    script = Script(ANCHOR[0], *sides, *symbols)
    sweep = Sweep(script, row)
    station = Station(*station_at(script, row, *ANCHOR)[:2], *sides)
    return script.routine(name, _state(script, sweep.from_left(station), sweep.from_right(station)))


def _state(script: Script, left: Values, right: Values) -> list[sp.Expr]:
    determinant = script.let("Delta", mismatch(left, right))
    return [value / determinant for value in joined(left, right)]


def coupling_routine(name: str, row: Row, symbols: Values) -> Routine:
    """(two anchors with their sides, whether the first is on the right, symbols) to a matrix K.

    The work of a jump J of the state at the first anchor, under a jump F at the second, is J K F.
    A cut is only ever carried to the right of its jump: reciprocity gives the other order.
    """
    other, (is_right,) = reals("other_anchor other_side"), reals("is_right")
    script = Script(*ANCHOR, *other, is_right, *symbols)
    sweep = Sweep(script, row)
    first = station_at(script, row, *script.lets("first", _either(is_right, other, ANCHOR)))
    last = station_at(script, row, *script.lets("last", _either(is_right, ANCHOR, other)))
    given = (*first[:3], *last[:3], *sweep.from_left(first)[:5], *sweep.from_right(last)[:5])
    onward = _onward(f"{name}_onward", row, symbols)
    states = [script.call("y", onward(*sp.eye(4)[k, :], *given, *symbols)) for k in range(4)]
    K = OMEGA * sp.Matrix(states).T
    return script.routine(name, _either(is_right, tuple(K), tuple(K.T)))


def _either(is_on: sp.Expr, one: Values, other: Values) -> list[sp.Expr]:
    pairs = zip(one, other, strict=True)
    return [a if a == b else is_on * a + (1 - is_on) * b for a, b in pairs]


def _onward(name: str, row: Row, symbols: Values) -> Routine:
    """(jump, two stations, the minors beyond each, symbols) to the state at the second."""
    jump, left, right = reals("jump_1:5"), reals("left_1:6"), reals("right_1:6")
    first, last = (reals(f"{stem} {stem}_slack {stem}_side") for stem in ("first", "last"))
    script, unloaded = Script(*jump, *first, *last, *left, *right, *symbols), (sp.S.Zero,) * 4
    stations = (Station(x, slack, side, side) for x, slack, side in (first, last))
    cut = Sweep(script, row).between((*left, *unloaded), jump, *stations)
    return script.routine(name, _state(script, cut, (*right, *unloaded)))


def undivided_green(name: str, row: Row, symbols: Values) -> Routine:
    """(x, xi, symbols) to Green's function times the determinant, and its scale's logarithm."""
    script = Script(X, XI, *symbols)
    sweep = Sweep(script, row, keeps_scale=True)
    slack = script.let("slack", slack_at(X, ReferenceSizes.of(row).length))
    force = script.let("force_at", SNAP.parts(X, XI, 3 * slack)[0])
    is_right = script.let("is_right", STEP.parts(X - force + slack)[0])
    first, last = (
        Station(script.let(stem, place), slack, sp.S.One, -sp.S.One)
        for stem, place in zip(
            ("first", "last"), _either(is_right, (force, X), (X, force)), strict=True
        )
    )
    cut = sweep.between(sweep.from_left(first), UNIT_FORCE, first, last)
    return script.routine(name, [joined(cut, sweep.from_right(last))[0], sweep.logarithm])
