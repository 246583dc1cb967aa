"""Frequencies, modes and the buckling factor, with a count that misses no root.

The count is that of Wittrick and Williams. Below a trial value lie as many roots as there are
negative pivots when the nodes are eliminated in turn, and roots of the pieces with clamped ends.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import sympy as sp

from ...problems.beam.description import MODE_STATIONS, X
from ..records.formula import Root
from ..records.routine import Routine
from . import krylov, transfer
from .crossing import ReferenceSizes, crossing
from .equation import CLAMPED_END, CUT, FREE_END, MINORS, Terms, characteristic, mismatch
from .parts import (
    CELL,
    CellRun,
    Joint,
    Row,
    Simple,
    Span,
    simple_parts,
    spans,
    vibrating,
    with_spans,
)
from .response import undivided_green
from .script import STEP, Script, Values, choice, exceeds, plain_routine, real_root, reals
from .sweep import apply

J = sp.Symbol("j", integer=True, positive=True)
TRIAL, COUNT, UNIT = reals("trial count unit")
_OFF_ROOT = sp.Rational(1, 2**47)  # past rounding, so that a double root leaves a mode
_SAME_ROOT = sp.Rational(1, 10**13)
_UNEVEN = sp.sqrt(sp.Rational(21, 20))  # keeps the bracket's midpoints off the pieces' own roots
_TINY = sp.Rational(1, 10**300)  # at a root of a clamped cell all the minors vanish
_NO_LOAD = (sp.S.Zero,) * 4


def compressed(row: Row) -> Row:
    """Return the beam under TRIAL times its compression."""
    return with_spans(row, lambda span: replace(span, compression=TRIAL * span.compression))


def _is_negative(value: sp.Expr) -> sp.Expr:
    return STEP.parts(-value)[0]


@cache
def _pivots() -> Routine:
    """The negative eigenvalues of the stiffness at a cut, from its minors and those beyond it."""
    beyond = reals("q_1:6")
    script = Script(UNIT, *beyond, *MINORS)
    traces = [minors[1] + UNIT**2 * minors[3] for minors in (MINORS, beyond)]
    one = script.let("one", _is_negative(mismatch(MINORS, beyond) * beyond[0]))
    two = _is_negative(-(traces[0] * beyond[0] + traces[1] * MINORS[0]) * beyond[0])
    return script.routine("pivots", [one + 2 * (1 - one) * two])


@cache
def _upright() -> Routine:
    """Gives the minors the sign that makes the first positive, and says if that changed it."""
    script = Script(*CUT)
    flipped = script.let("flipped", _is_negative(MINORS[0]))
    return script.routine("upright", [flipped, *((1 - 2 * flipped) * minor for minor in MINORS)])


@cache
def _counted_piece(terms: Terms) -> Routine:
    """Crosses a piece, and adds its pivots and its own roots to the count."""
    l, piece = krylov.l, transfer.piece(terms)
    script = Script(UNIT, l, *terms.symbols, COUNT, *MINORS)
    clamped = script.call("q", piece(l, *terms.symbols, *CLAMPED_END))[:5]
    count = COUNT + _pivots().parts(UNIT, *clamped, *MINORS)[0]
    if terms.inertia or terms.compression:
        # The roots with pinned ends are the half waves that fit, between the two wave numbers.
        p, s = script.lets("z", characteristic(terms))
        spread = script.let("spread", real_root(p**2 - 4 * s))
        waves = [
            sp.floor(l * real_root((side * spread - p) / 2) / sp.pi, evaluate=False)
            for side in (1, -1)
        ]
        pinned = script.let("pinned", waves[0] - waves[1])
        parity = 1 - 2 * (pinned - 2 * sp.floor(pinned / 2, evaluate=False))
        one = script.let("one", _is_negative(parity * clamped[0]))
        count += pinned - one - 2 * (1 - one) * _is_negative(-clamped[0] * clamped[1])
    after = script.call("y", piece(l, *terms.symbols, *MINORS, *_NO_LOAD))
    return script.routine(
        f"count{terms.suffix}", [count, *script.call("y", _upright()(*after))[1:]]
    )


def _counted(
    script: Script, parts: Sequence[Simple], units: ReferenceSizes, state: Values
) -> Values:
    """Return the count and the minors after the parts."""
    for part in parts:
        if isinstance(part, Span) and part.length != sp.oo:
            operands = (units.length, part.length, *part.properties, *state)
            state = script.call("y", _counted_piece(part.terms)(*operands))
        elif isinstance(part, Joint):
            count, cut = state[0], (*state[1:], *_NO_LOAD)
            actions = list(crossing(part, None, 1, units))
            if part.hinge:  # the rotation on its left is one more unknown
                flipped, *minors = script.call(
                    "y", _upright()(*apply(script, [actions.pop(0)], cut))
                )
                count, cut = count + flipped, (*minors, *_NO_LOAD)
            state = (count, *apply(script, actions, cut)[:5])
    return state


def count_routine(name: str, row: Row, symbols: Values) -> Routine:
    """(TRIAL, symbols) to the number of roots below TRIAL, and the determinant."""
    script, units = Script(TRIAL, *symbols), ReferenceSizes.of(row)
    first, last = spans(row)[0], spans(row)[-1]
    count, ends = sp.S.Zero, []
    for span, end in ((first, first.at), (last, last.end)):
        ends.append(FREE_END[:5])
        if end.is_infinite:  # which has roots without number once waves can run along it
            ends[-1] = script.call("y", transfer.endless(span.terms)(*span.properties))[:5]
            given = dict(zip(span.terms.symbols, span.properties, strict=True))
            p, s = (value.xreplace(given) for value in characteristic(span.terms))
            count += 4 * (1 - STEP.parts(p + 2 * real_root(s))[0])
    for share in dict.fromkeys(on * s.compression * s.shear for s, on in _present_spans(row)):
        if share.has(TRIAL):  # as has a piece whose compression reaches its GA
            count += 4 * STEP.parts(share - 1 + _SAME_ROOT)[0]
    state = (count, *ends[0])
    for part in row:
        if isinstance(part, CellRun):
            cell = Script(TRIAL, *symbols, CELL, COUNT, *MINORS)
            count, *minors = _counted(cell, part.cell, units, (COUNT, *MINORS))
            size = cell.let("size", sp.sqrt(sp.Add(_TINY, *(minor**2 for minor in minors))))
            routine = cell.routine("count_cell", [CELL + 1, count, *(v / size for v in minors)])
            state = script.call("y", routine.repeated(part.count, TRIAL, *symbols, 0, *state))[1:]
        else:
            state = _counted(script, [part], units, state)
    count = state[0] + _pivots().parts(units.length, *ends[1], *state[1:])[0]
    determinant = mismatch(state[1:], ends[1]) * (units.length**2 / units.EI) ** 2
    return script.routine(name, [count, determinant])


@cache
def _excess() -> Routine:
    """Changes sign at the j-th root alone, and is as smooth there as the determinant."""
    wanted, determinant = reals("wanted Delta")
    script = Script(wanted, COUNT, determinant)
    excess = script.let("excess", COUNT - wanted + sp.S.Half)
    size = choice(
        (1, exceeds(excess**2, 1)), (sp.Abs(determinant) / (1 + sp.Abs(determinant)), True)
    )
    return script.routine("excess", [excess * size])


def _root(
    count: Routine, symbols: Values, wanted: sp.Expr, bound: sp.Expr, low: sp.Expr = sp.S.Zero
) -> sp.Expr:
    return Root(_excess().parts(wanted, *count.parts(TRIAL, *symbols))[0], TRIAL, low, bound)


def _present_spans(row: Row) -> list[tuple[Span, sp.Expr]]:
    """Return the spans, each with 1, or with 0 for an n that lacks it."""
    return [
        (
            span,
            STEP.parts(part.count)[0]
            if isinstance(part, CellRun) and part.may_be_empty
            else sp.S.One,
        )
        for part in row
        for span in spans([part])
    ]


def _above_least(inverses: Sequence[sp.Expr]) -> sp.Expr:
    """Return a number above the least of some bounds, from their reciprocals."""
    inverses = list(dict.fromkeys(inverses))
    return _UNEVEN * len(inverses) / sp.Add(*inverses)


def _positive_part(value: sp.Expr) -> sp.Expr:
    if value.is_nonnegative or value.is_nonpositive:
        return value if value.is_nonnegative else sp.S.Zero
    return value * STEP.parts(value)[0]


def eigenvalue_routine(
    name: str, row: Row, count: Routine, symbols: Values, *, is_free: bool
) -> Routine:
    """(j, symbols) to the square of the j-th frequency, which must not be that of a rigid mode."""
    waves, inverses = sp.pi * (J + 3), []
    for span, present in _present_spans(row):  # a piece alone has j + 1 roots below these waves
        l, tension = span.length, _positive_part(-span.compression)
        stiffness = span.EI * waves**4 + tension * (waves * l) ** 2 + span.foundation * l**4
        inverses += [present * span.mass * l**4 / stiffness] * (span.mass != 0)
    bound = _above_least(inverses) if inverses else _above_all(row)
    return plain_routine(
        name, [J, *symbols], _root(count, symbols, J, bound, int(is_free) * bound / 10**30)
    )


def _above_all(row: Row) -> sp.Expr:
    """Lumped masses alone have few roots, whose sum is the trace of stiffness over mass."""
    joints = [part for part in simple_parts(row) if isinstance(part, Joint)]
    per_turn = sp.Add(*(1 / joint.inertia for joint in joints if joint.inertia != 0))
    per_move = sp.Add(*(1 / joint.mass for joint in joints if joint.mass != 0))
    total = sp.Add(
        *(j.spring * per_move for j in joints if j.spring != sp.oo),
        *(j.rotational_spring * per_turn for j in joints if j.rotational_spring != sp.oo),
    )
    for span in spans(row):
        l, tension = span.length, _positive_part(-span.compression)
        stiffness = 12 * span.EI / l**3 + 2 * tension / l + span.foundation * l
        total += stiffness * (per_move + l**2 * per_turn)
    return 8 * _UNEVEN * total


def buckling_factor(row: Row, count: Routine, symbols: Values) -> sp.Expr:
    waves, inverses, limits = 4 * sp.pi, [], []
    for span, present in _present_spans(row):
        l, force = span.length, present * _positive_part(span.compression)
        if force != 0 and l == sp.oo:
            inverses.append(force / (2 * sp.sqrt(span.foundation * span.EI)))
        elif force != 0:
            inverses.append(force * l**2 / (span.EI * waves**2 + span.foundation * l**4 / 9))
        limits += [force * span.shear] * (force * span.shear != 0)
    bound = _above_least(inverses)
    if limits:  # no factor exceeds that at which a piece fails in shear alone
        bound = (1 - _OFF_ROOT) / sp.Max(1 / bound, *set(limits), evaluate=False)
    return _root(count, symbols, sp.S.One, bound)


def mode_definitions(
    script: Script, suffix: str, row: Row, routines: tuple[Routine, Routine], symbols: Values
) -> sp.Expr:
    """Return the j-th mode at x: near a root, Green's function is a multiple of it.

    It is 1 at the station where it is largest. The second mode of a double root is what remains
    of Green's function without the first.
    """
    eigenvalue, count = routines
    root = script.let("root", eigenvalue.parts(J, *symbols)[0])
    held = (script.let("near_root", root * (1 + _OFF_ROOT)), *symbols)
    green = undivided_green(f"vibration{suffix}", vibrating(row, TRIAL), (TRIAL, *symbols))
    earlier = script.let("earlier", J - 1 - count.parts(root * (1 - _SAME_ROOT), *symbols)[0])
    second, pivot, station, level = reals("second pivot station level")
    inner = Script(X, station, second, pivot, level, TRIAL, *symbols)

    def between(one: sp.Expr, other: sp.Expr) -> sp.Expr:
        value, logarithm = green.parts(one, other, TRIAL, *symbols)
        return value * sp.exp(logarithm - level)

    known = between(X, pivot) * between(station, pivot) / between(pivot, pivot)
    shape = inner.routine(
        f"shape{suffix}", [between(X, station) - choice((known, exceeds(second, 0)), (0, True))]
    )
    start = spans(row)[0]
    middle = start.at + MODE_STATIONS[0] * start.length
    common = script.let("level", green.parts(middle, middle, *held)[1])
    search = _search_routine(suffix, row, shape)
    first = script.let("pivot", search.parts(0, 0, common, *held)[0])
    given = (earlier, first, common, *held)
    largest = script.let(
        "station", choice((search.parts(*given)[0], exceeds(earlier, 0)), (first, True))
    )
    peak = script.let(
        "peak",
        choice((sp.nan, exceeds(earlier, 1)), (shape.parts(largest, largest, *given)[0], True)),
    )
    return shape.parts(X, largest, *given)[0] / peak


def _search_routine(suffix: str, row: Row, shape: Routine) -> Routine:
    """Finds the station at which `shape` is largest under a force there."""
    held = shape.parameters[2:]
    best, size = reals("best size")
    trial = Script(X, *held, best, size)
    own = trial.let("own", sp.Abs(shape.parts(X, X, *held)[0]))
    pairs = ((X, best), (own, size))
    better = trial.routine("larger", [choice((a, exceeds(own, size)), (b, True)) for a, b in pairs])

    def tried(script: Script, parts: Sequence[Simple], state: Sequence[sp.Expr]) -> Values:
        for span in spans(parts):
            for fraction in MODE_STATIONS:
                state = script.call(
                    "found", better(span.at + fraction * span.length, *held, *state)
                )
        return tuple(state)

    script, state = Script(*held), (sp.S.Zero, sp.S.Zero)
    for part in row:
        if isinstance(part, CellRun):
            cell = Script(*held, CELL, best, size)
            routine = cell.routine("search_cell", [CELL + 1, *tried(cell, part.cell, (best, size))])
            state = script.call("found", routine.repeated(part.count, *held, 0, *state))[1:]
        else:
            state = tried(script, [part], state)
    return script.routine(f"search{suffix}", state[:1])
