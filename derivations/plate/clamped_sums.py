"""How floats sum the series of the clamped rectangle, also on its edges and at its corners.

A moment's coefficient is a smooth function of its number, which need not be whole. So Gauss's
rule sums the equations, and the trapezoidal rule, with a step that widens, sums the result.
"""

from functools import cache

import sympy as sp

from ..records.definitions import Definitions
from ..records.recurrence import plain_sum
from ..records.routine import Routine
from ..records.substitution import confirm
from . import levy, levy_sums
from .clamped import coupling, edge_slope, h, of_edge_moment, of_load, turned
from .equation import a, b
from .levy import WEIGHTS, Operator, t, x, y
from .series import gauss_rule

_NODES, _LAST_TERM = 40, 2 * 10**8 + 1
_SWEEPS, _OVERSHOOT = 22, sp.Rational(8, 7)  # of successive over-relaxation
# In widths. The middle of a longer plate bends like an endless strip, to 2e-13.
_LONGEST = 14
# A window closes at 80 radians of the harmonic's phase, counted from the nearest corner.
_WINDOW, _NEAREST = 80, sp.Rational(1, 10**8)
_ONSET = 3  # nodes, over which the step grows by a factor e
_ALONG, _ACROSS = (sp.symbols(f"{stem}:{_NODES}", real=True) for stem in "EF")
number, power, lag = sp.symbols("number power lag", real=True)


def summed(operator: Operator) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """Return a result for q = D = 1, and its steps. It is found in the quarter at the origin."""
    steps = Definitions(["x", "y", "a", "b"])
    short = steps.let("short", sp.Piecewise((a, a <= b), (b, True)))
    sides, places, signs = [], [], sp.S.One
    for place, side in ((x, a), (y, b)):
        sides.append(steps.let("side_", sp.Min(side / short, _LONGEST)))
        sign = steps.let("sign_", sp.Piecewise((1, 2 * place <= side), (-1, True)))
        nearer = (sign * place + (1 - sign) * side / 2) / short
        places.append(
            steps.let(
                "place_", sp.Piecewise((nearer, nearer <= _LONGEST / 2), (_LONGEST // 2, True))
            )
        )
        signs *= sign if operator.lag == 0 else 1
    moments = _sweep().repeated(sp.S(_SWEEPS), *sides, *[sp.S.Zero] * (2 * _NODES))
    found = steps.call("moments", moments)
    common = operator.power, operator.lag
    along = _edge_series().parts(*places, *sides, *operator.weights, *common, *found[_NODES:])
    across = _edge_series().parts(
        *places[::-1], *sides[::-1], *turned(operator), *common, *found[:_NODES]
    )
    simple = levy_sums.summed("ss", levy.LOADS[0], operator)
    simple = simple.xreplace(dict(zip((x, y, a, b), (*places, *sides), strict=True)))
    return signs * short ** (4 - operator.power) * (simple + along[0] + across[0]), steps.where


@cache
def _coefficient() -> Routine:
    """Return that of the moment on the edges of length a, from those on the others."""
    steps = Definitions()
    ratio = steps.let("ratio", number * b / a)
    rule = gauss_rule(_NODES, 1, _LAST_TERM, 4)
    # In the ratio and the node, the coupling lacks a factor (b/π)².
    others = sp.Add(
        *(w * F * coupling(ratio, n) / ratio for (n, w), F in zip(rule, _ACROSS, strict=True))
    )
    wave, half = steps.let("wave", number * sp.pi / a), steps.let("half", sp.pi * ratio / 2)
    own, loaded = (edge_slope(shape).xreplace({h: half}) for shape in (of_edge_moment(), of_load()))
    slope = 4 / a * (loaded / wave**4 + (b / sp.pi) ** 2 * ratio * steps.let("others", others))
    return Routine("edge_moment", [number, a, b, *_ACROSS], steps.where, [-slope * wave / own])


@cache
def _sweep() -> Routine:
    steps, nodes = Definitions(), [n for n, _ in gauss_rule(_NODES, 1, _LAST_TERM, 4)]
    relaxed = [
        steps.let(
            "new_", (1 - _OVERSHOOT) * old + _OVERSHOOT * _coefficient().parts(n, a, b, *_ACROSS)[0]
        )
        for n, old in zip(nodes, _ALONG, strict=True)
    ]
    half = Routine("half_sweep", [a, b, *_ALONG, *_ACROSS], steps.where, [*_ACROSS, *relaxed])
    both = Definitions()
    turned_over = both.call("first", half(*half.parameters))
    results = both.call("second", half(b, a, *turned_over))
    return Routine("sweep", half.parameters, both.where, results)


@cache
def _edge_series() -> Routine:
    """Return a result of the moments on the edges y = 0 and y = b."""
    steps, k = Definitions(), sp.Symbol("k", integer=True)
    from_corner = sp.pi * sp.sqrt(x**2 + y**2 + _NEAREST**2) / a
    rate = steps.let("rate", sp.Min(from_corner, sp.pi / 2))
    growth = steps.let("growth", sp.Max(sp.Rational(5, 2) / rate - 2, 0))
    onset = steps.let("onset", _ONSET * (30 + sp.log(1 + growth)))
    last = steps.let("last", sp.ceiling(sp.Min(4 * _WINDOW / (5 * rate), onset + 2 * _WINDOW / 3)))

    inner = Definitions()
    rising = inner.let("rising", sp.exp((k - onset) / _ONSET))
    own = inner.let("number_", 1 + 2 * k + growth * _ONSET * sp.log(1 + rising))
    weight = (1 + growth * rising / (2 + 2 * rising)) * sp.exp(-((own * rate / _WINDOW) ** 8))
    wave = inner.let("wave", own * sp.pi / a)
    shape = _decaying_shape(wave, inner) * sp.cos(wave * x - lag * sp.pi / 2) * wave ** (power - 2)
    term = weight * _coefficient().parts(own, a, b, *_ACROSS)[0] * shape
    given = [x, y, a, b, *WEIGHTS, power, lag, *_ACROSS]
    harmonic = Routine("edge_harmonic", [k, rate, growth, onset, *given], inner.where, [term])
    total = plain_sum(harmonic.parts(*harmonic.parameters)[0], (k, sp.S.Zero, last))
    return Routine("edge_series", given, steps.where, [total])


def _decaying_shape(wave: sp.Expr, steps: Definitions) -> sp.Expr:
    """Return a result of `of_edge_moment`, in waves that die away from the two edges."""
    decay = sp.Symbol("decay", positive=True)
    own = (t / 2 - h * decay / (1 + decay)) * sp.exp(-t) / (1 + decay)
    both = own.subs(t, h + t) + own.subs(t, h - t)
    confirm(
        "these are its waves", (both.subs(decay, sp.exp(-2 * h)) - of_edge_moment()).rewrite(sp.exp)
    )
    half = steps.let("half", wave * b / 2)
    known = {h: half, decay: steps.let("decay", sp.exp(-2 * half))}
    return sum(
        sp.Matrix([*WEIGHTS, 0])
        .dot(levy.derivatives(own, sense))
        .xreplace(known | {t: steps.let("t_", wave * distance)})
        for distance, sense in ((y, 1), (b - y, -1))
    )
