"""Frequencies of the rectangle that is clamped all round, by superposition.

Moments along the edges of the simply supported plate must leave every edge level. Each of the
four kinds of symmetry has its own equations, whose matrix is the edges' flexibility. Its negative
pivots tell how many of the simply supported plate's modes the clamping has raised past a trial.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

import sympy as sp

from ..records.definitions import Definitions
from ..records.formula import Evidence, Formula, Root
from ..records.recurrence import DETERMINANT, Recurrence, Repeated, plain_sum
from ..records.routine import Routine
from . import counting
from .clamped import n
from .equation import MASS, MATERIAL, D, a, b, j, mass
from .indexed_steps import IndexedSteps, m
from .levy import SIDES
from .rectangle_modes import half_strip, kappa, mode_number
from .series import gauss_rule

_MOST_MODES = 30
_WHOLE, _SPREAD = 6, 4  # harmonics of a short edge: the first ones, and Gauss's nodes for the rest
_SIZE = _WHOLE + _SPREAD
_PAIRS = [(i, k) for i in range(_SIZE) for k in range(i, _SIZE)]
_WAVES = sp.symbols(f"beta:{_SIZE}", real=True)  # on the short edges, whose length is 1
_STATE = [*sp.symbols("count least", real=True), *sp.symbols(f"S:{len(_PAIRS)}", real=True)]
ratio, is_even_across = sp.symbols("ratio is_even_across", real=True)


def frequency() -> Formula:
    steps = Definitions(["a", "b", "j"])
    short = steps.let("short", sp.Piecewise((a, a <= b), (b, True)))
    longer = steps.let("longer", a * b / short**2)
    along = steps.let("along", sp.Min(sp.ceiling(sp.sqrt(j * longer)), j))
    highest = sp.pi**2 * (((along + 1) / longer) ** 2 + (sp.ceiling(j / along) + 1) ** 2)
    root = counting.counted_root(
        _all_symmetries(), [longer], j, sp.Rational(2203, 100), highest * sp.Rational(103, 101)
    )
    return Formula(
        "frequency_cccc",
        root * sp.sqrt(D / mass) / short**2,
        [mode_number(_MOST_MODES), *SIDES, *MATERIAL, MASS],
        meaning="Circular frequency of the j-th mode of a plate that is clamped all round",
        unit="rad/s",
        symbol="omega",
        evidence=Evidence.numerical(
            "root of the derived equations, cut short where it is good to 1e-7"
        ),
        where=steps.where,
    ).shown_as(*_printed())


def _coupling(along: sp.Expr, across: sp.Expr) -> sp.Expr:
    return along * across / ((along**2 + across**2) ** 2 - kappa**2)


def _printed() -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr], Recurrence]:
    """E and G are the moments on y = 0 and y = b, and F and H those on x = 0 and x = a."""
    steps, equations = IndexedSteps(), []
    steps.where[kappa] = Root(DETERMINANT(kappa), kappa, 0, sp.oo, j)
    waves = {m: sp.Symbol("alpha", positive=True), n: sp.Symbol("beta", positive=True)}
    # For each pair of edges: its own moments, the other pair's, and the letters of its steps.
    for (index, other), (side, width), moments, letters in (
        ((m, n), (a, b), "E G F H", "p r f g"),
        ((n, m), (b, a), "F H E G", "s t h k"),
    ):
        near, far, first, second = map(sp.IndexedBase, moments.split())
        wave = steps.indexed(waves[index], index * sp.pi / side, index)
        p, r, own, opposite = map(sp.Symbol, letters.split())
        steps.indexed(p, sp.sqrt(kappa + wave**2), index)
        steps.indexed(r, sp.sqrt(kappa - wave**2), index)
        steps.indexed(own, (p * sp.coth(p * width) - r * sp.cot(r * width)) / (2 * kappa), index)
        steps.indexed(
            opposite, (r / sp.sin(r * width) - p / sp.sinh(p * width)) / (2 * kappa), index
        )
        each = (
            2 / side * _coupling(*waves.values()) * (first[other] - (-1) ** index * second[other])
        )
        for this, that, sign in ((near, far, 1), (far, near, -((-1) ** other))):
            equations.append(
                (own * this[index] + opposite * that[index], sign * each, index, other)
            )
    rows = (
        Repeated(
            sp.Eq(
                steps.labelled(own) + plain_sum(steps.labelled(each), (other, sp.S.One, sp.oo)),
                0,
                evaluate=False,
            ),
            index,
            sp.S.One,
            sp.oo,
        )
        for own, each, index, other in equations
    )
    return kappa * sp.sqrt(D / mass), steps.printed_steps(), Recurrence(tuple(rows), kappa)


def _strip(
    wave: sp.Expr, width: sp.Expr, is_even: sp.Expr, steps: Definitions
) -> tuple[sp.Expr, sp.Expr]:
    """Return the slope under a harmonic of the edge moments, and its modes with simple edges."""
    decaying, waving = (half_strip().parts((wave**2 + sign * kappa) * width**2) for sign in (1, -1))
    even, odd = (decaying[k] - waving[k] for k in (0, 1))
    slope = steps.let("slope_", (is_even * even + (1 - is_even) * odd) / (2 * kappa * width))
    return slope, sp.floor((counting.half_waves(waving[3], waving[2], steps) + is_even) / 2)


@cache
def _with_harmonic() -> Routine:
    """Eliminate one harmonic of the long edges, which stands for `weight` of them."""
    steps, (count, least, *entries) = Definitions(), _STATE
    number, weight = sp.symbols("number weight", real=True)
    wave = steps.let("wave", number * sp.pi / ratio)
    slope, simple = _strip(wave, sp.S.One, is_even_across, steps)
    couplings = [steps.let("coupling_", _coupling(wave, across)) for across in _WAVES]
    scaled = [steps.let("scaled_", 16 * weight * own / (ratio * slope)) for own in couplings]
    results = [
        count + simple - steps.let("negative_", counting.is_negative(slope)),
        sp.Min(least, abs(slope), evaluate=False),
        *(old - scaled[i] * couplings[k] for old, (i, k) in zip(entries, _PAIRS, strict=True)),
    ]
    given = [weight, kappa, ratio, is_even_across, *_WAVES, number, *_STATE]
    return Routine("with_harmonic", given, steps.where, [number + 2, *results])


def _tail(last: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Yield numbers and weights for the harmonics from `last` on: Gregory's rule, then Gauss's."""
    yield from ((last + 2 * k, sp.Rational(w, 24)) for k, w in enumerate((23, 1)))
    for node, weight in gauss_rule(_SPREAD, 10**6 + 1, 10**13 + 1, 6):
        yield (last + 1) * node / 10**6, (last + 1) * weight / 10**6


@cache
def _one_symmetry() -> Routine:
    steps, is_even_along = Definitions(), sp.Symbol("is_even_along", real=True)
    rules = [
        [
            *((sp.S(first + 2 * k), sp.S.One) for k in range(_WHOLE)),
            *gauss_rule(_SPREAD, first + 2 * _WHOLE, first + 10**6, 6),
        ]
        for first in (1, 2)
    ]

    def across(values: Sequence[sp.Expr]) -> sp.Expr:
        return steps.let("node_", is_even_across * values[0] + (1 - is_even_across) * values[1])

    waves = [across([sp.pi * rule[k][0] for rule in rules]) for k in range(_SIZE)]
    weights = [across([rule[k][1] for rule in rules]) for k in range(_SIZE)]
    diagonal = [
        _strip(wave, ratio, is_even_along, steps)[0] / weight
        for wave, weight in zip(waves, weights, strict=True)
    ]
    start = [0, 1, *(diagonal[i] * int(i == k) for i, k in _PAIRS)]
    given, whole = (kappa, ratio, is_even_across, *waves), steps.let("whole", sp.ceiling(8 * ratio))
    first_ones = _with_harmonic().repeated(whole, 1, *given, 2 - is_even_along, *start)
    state = steps.call("state_", first_ones)
    for number, weight in _tail(steps.let("last", 2 * whole + 2 - is_even_along)):
        state = steps.call("state_", _with_harmonic()(weight, *given, number, *state[1:]))
    _, count, least, *entries = state
    matrix = sp.zeros(_SIZE)
    for entry, (i, k) in zip(entries, _PAIRS, strict=True):
        matrix[i, k] = entry
    own = counting.inertia(matrix, steps)
    size = abs(own.size * sp.Mul(*weights, *waves)) * least
    return Routine(
        "one_symmetry",
        [kappa, ratio, is_even_along, is_even_across],
        steps.where,
        [count - own.count, size],
    )


@cache
def _all_symmetries() -> Routine:
    kinds = [_one_symmetry().parts(kappa, ratio, *even) for even in product((0, 1), repeat=2)]
    counts, sizes = zip(*kinds, strict=True)
    return Routine("count_cccc", [kappa, ratio], {}, [sum(counts), sp.Min(*sizes, evaluate=False)])
