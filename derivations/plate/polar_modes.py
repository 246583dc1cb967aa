"""Frequencies of circular and annular plates.

A mode is W(r) cos kθ, and W is a sum of Bessel functions of x = λr, where the outer radius is 1.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from ..algebra.shortening import replaced, shortened
from ..records.definitions import Definitions
from ..records.formula import Argument, Formula, Root, Step
from ..records.routine import Routine
from ..records.whole_bessel import WholeBesselY
from . import counting
from .counting import BY_COUNTING
from .equation import ADJECTIVES, EDGES, MASS, MATERIAL, D, a, b, j, mass, nu
from .indexed_steps import IndexedSteps

k = sp.Symbol("k", integer=True, nonnegative=True)
lam, rho, x = sp.symbols("lambda rho x", positive=True)
_order = sp.Symbol("order", real=True)
_LOWEST = sp.Rational(1, 47)  # λ of any mode that bends


class _Kind(NamedTuple):
    """∇²Z = square·Z, and Z' = kZ/x + rise·Z of the next order."""

    letter: str
    function: type[sp.Function]
    square: int
    rise: int


_J, _Y, _I, _K = KINDS = (
    _Kind("J", sp.besselj, -1, -1),
    _Kind("Y", sp.bessely, -1, -1),
    _Kind("I", sp.besseli, 1, 1),
    _Kind("K", sp.besselk, 1, -1),
)


def of_circle(kind: str, radius: Argument) -> Formula:
    rows = [[_condition(own, name, lam) for own in (_J, _I)] for name in _CONDITIONS[kind]]
    equation = shortened(sp.Matrix(rows).det(), [sp.besselj, sp.besseli])
    equation = sp.Mul(*(own for own in sp.Mul.make_args(equation) if own.has(sp.besselj)))
    highest = sp.pi * (j + 1) + sp.Rational(157, 97) * k
    return _frequency(
        f"frequency_{EDGES[kind]}",
        f"a {ADJECTIVES[kind]} circular plate",
        counting.counted_root(_counter(kind), [sp.S.Zero, k, nu], j, _LOWEST, highest),
        (equation, {}),
        [*_numbers(100, 48), radius],
        is_free=kind == "f",
    )


def of_annulus(edges: str, words: str, radii: Sequence[Argument]) -> Formula:
    steps, rows = IndexedSteps(), []
    for kind, edge, place in zip(edges, "ab", (lam * a / b, lam), strict=True):
        for name in _CONDITIONS[kind]:
            entries = {own: _condition(own, name, place) for own in KINDS}
            rows.append(
                [
                    entry
                    if name == "w"
                    else steps.indexed(sp.Symbol(f"{name}_{own.letter}_{edge}"), entry, k)
                    for own, entry in entries.items()
                ]
            )
    determinant = sp.Determinant(sp.ImmutableMatrix(sp.Matrix(rows).applyfunc(steps.labelled)))
    highest = sp.pi * (j + 1) * b / (b - a) + sp.Rational(157, 97) * k
    return _frequency(
        f"frequency_{EDGES[edges[0]]}_{EDGES[edges[1]]}",
        words,
        counting.counted_root(_counter(edges), [a / b, k, nu], j, _LOWEST, highest),
        (determinant, steps.printed_steps()),
        [*_numbers(20, 20), *radii],
        is_free=edges == "ff",
    )


def _numbers(most_modes: int, most_diameters: int) -> list[Argument]:
    return [
        Argument(
            j,
            "number of the mode among those with k diameters, from the lowest",
            at_most=most_modes,
        ),
        Argument(k, "number of nodal diameters", at_most=most_diameters),
    ]


def _frequency(
    name: str,
    words: str,
    root: sp.Expr,
    printed: tuple[sp.Expr, dict[sp.Symbol, sp.Expr]],
    arguments: Sequence[Argument],
    *,
    is_free: bool,
) -> Formula:
    """A free plate has a rigid mode with no diameter, and one with one."""
    unit, (equation, where) = sp.sqrt(D / mass) / arguments[-1].symbol ** 2, printed
    shown = Root(equation, lam, _LOWEST, sp.oo, j)
    found = value = sp.Symbol("lambda_j", positive=True)  # named, for the gradient to refer to
    if is_free:
        value = sp.Piecewise((found, (k > 1) | (j > 1)), (0, True))
        number = sp.Symbol("n", integer=True)
        where = {number: sp.Piecewise((j, k > 1), (j - 1, True))} | where
        shown = sp.Piecewise((Root(equation, lam, _LOWEST, sp.oo, number), number > 0), (0, True))
    rigid = ", with 0 for a rigid one" * is_free
    return Formula(
        name,
        value**2 * unit,
        [*arguments, *MATERIAL, MASS],
        meaning=f"Circular frequency of a mode of {words}{rigid}",
        unit="rad/s",
        symbol="omega",
        evidence=BY_COUNTING,
        where={found: root},
    ).shown_as(sp.Pow(shown, 2, evaluate=False) * unit, where)


# The deflection, the slope, the radial moment and Kirchhoff's shear, each times a power of r.
_CONDITIONS = {"s": ("w", "M"), "c": ("w", "S"), "f": ("M", "V")}


def _condition(kind: _Kind, name: str, place: sp.Expr) -> sp.Expr:
    value, following = sp.symbols("Z Z_next")
    slope = k * value / x + kind.rise * following
    curvature = (kind.square + k**2 / x**2) * value - slope / x
    forms = {
        "w": value,
        "S": x * slope,
        "M": x**2 * (curvature + nu * (slope / x - k**2 * value / x**2)),
        "V": x**3 * (kind.square * slope - (1 - nu) * k**2 / x**2 * (slope - value / x)),
    }
    short = shortened(forms[name], [value, following])
    return replaced(
        short, {value: kind.function(k, place), following: kind.function(k + 1, place), x: place}
    )


def _phase(place: sp.Expr, steps: Definitions) -> sp.Expr:
    """Return Debye's estimate of the phase of J + iY over π, which errs by less than 1/4."""
    height = steps.let(
        "height_", sp.Piecewise((sp.sqrt(place**2 - _order**2), place > _order), (0, True))
    )
    return (height - _order * sp.atan2(height, _order)) / sp.pi - sp.Rational(1, 4)


@cache
def _edge_slopes(has_hole: bool) -> Routine:
    """Return the matrices `decaying` and `waving` of `edge_energy`, and the membrane's count."""
    steps = Definitions()
    order = steps.let("whole", sp.floor(_order))  # which tells the gradient that it cannot vary
    places = [steps.let("inner", lam * rho)] * has_hole + [lam]
    senses, entries = [-1] * has_hole + [1], []
    for pair in ((_I, _K), (_J, _Y)):
        values, slopes = sp.zeros(len(places)), sp.zeros(len(places))
        for row, (place, sense) in enumerate(zip(places, senses, strict=True)):
            for column, kind in enumerate(pair[: len(places)]):
                function = WholeBesselY if kind == _Y else kind.function
                values[row, column] = value = steps.let("Z_", function(order, place))
                following = steps.let("Z_", function(order + 1, place))
                slopes[row, column] = steps.let(
                    "S_", sense * (order * value + kind.rise * place * following)
                )
        cross = steps.let("cross_", values.det())
        matrix = slopes * values.adjugate()
        if has_hole:  # by the Wronskian, since these two would cancel
            matrix[0, 1] = matrix[1, 0] = 1 if pair[0] == _I else -2 / sp.pi
        entries += list(matrix / cross)
    start = _phase(places[0], steps) if has_hole else -sp.S.Half
    count = counting.half_waves(_phase(lam, steps) - start, cross, steps)
    return Routine(f"edge_slopes_{len(places)}", [lam, rho, _order], steps.where, [*entries, count])


@cache
def _counter(edges: str) -> Routine:
    steps, size = Definitions(), len(edges)
    *entries, membrane = steps.call("edges", _edge_slopes(size == 2)(lam, rho, _order))
    symbols = sp.symbols(f"A:{len(entries)}", real=True)
    steps.where |= dict(zip(symbols, entries, strict=True))
    decaying, waving = (
        sp.Matrix(size, size, symbols[half * size**2 :][: size**2]) for half in (0, 1)
    )
    laplacians = sp.Matrix(sp.symbols(f"L:{size}"))
    slopes = sp.Matrix(
        [int(kind != "c") * own for kind, own in zip(edges, sp.symbols(f"S:{size}"), strict=True)]
    )
    values = sp.Matrix(
        [int(kind == "f") * own for kind, own in zip(edges, sp.symbols(f"W:{size}"), strict=True)]
    )
    form = counting.edge_energy(decaying, waving, lam**2, values, slopes, laplacians)
    for w, slope, (sense, radius) in zip(values, slopes, [(-1, rho), (1, 1)][-size:], strict=True):
        # The energy of twisting is a sum over the edges.
        form -= (
            (1 - nu)
            * sense
            / sp.S(radius) ** 2
            * (slope**2 - 2 * _order**2 * sense * slope * w + _order**2 * w**2)
        )
    own = counting.form_inertia(form, [y for y in (*slopes, *laplacians, *values) if y != 0], steps)
    results = [membrane + own.count - size, abs(steps.let("product_", own.size))]
    return Routine(f"count_{edges}", [lam, rho, _order, nu], steps.where, results)


def steps() -> Iterator[Step]:
    constants = sp.symbols("C_1:5")
    shape = sum(c * kind.function(k, x) for c, kind in zip(constants, KINDS, strict=True))
    yield Step(
        "A mode with k nodal diameters is W cos kθ. With R the outer radius, x = λr/R and "
        "λ² = ωR² sqrt(mass/D), W is this sum, without Y and K if there is no hole. The edge "
        "conditions on the deflection, the slope S, the moment M and Kirchhoff's shear V have a "
        "determinant, whose roots are the modes.",
        (sp.Symbol("W"), shape),
    )
    yield counting.STEP
