"""Annular plates: bending and vibration."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import sympy as sp

from ..algebra.shortening import length, shortened, solutions
from ..records.definitions import Definitions
from ..records.formula import Argument, Derivation, Evidence, Formula, Position, Stretch
from . import annulus_sums, polar, polar_modes
from .equation import ADJECTIVES, DEFLECTION, EDGES, FORCE, MATERIAL, PRESSURE, D, a, b
from .polar import M, r

c = sp.Symbol("c", positive=True)
PLACE = Position(r, "distance from the centre", "m", at_least=a, at_most=b)
MOMENT = Argument(M, "moment per length of that edge, sagging", "N m/m")
_LONGEST_DIVISOR = 6  # that is not named


class _Load(NamedTuple):
    """`edge` is 0 or 1 for a moment on the inner or the outer one."""

    name: str
    words: str
    arguments: list[Argument]
    edge: int | None = None


_LOADS = (
    _Load("uniform", "a uniform load", [PRESSURE]),
    _Load(
        "ring",
        "a ring load",
        [
            replace(FORCE, meaning="whole force on the ring, downwards"),
            Position(c, "radius of the loaded ring", "m", at_least=a, at_most=b),
        ],
    ),
    _Load("inner_moment", "a moment along its inner edge", [MOMENT], 0),
    _Load("outer_moment", "a moment along its outer edge", [MOMENT], 1),
)


def derive() -> Derivation:
    pairs = ["".join(pair) for pair in product("csf", repeat=2)]
    return Derivation(
        "annular_plate",
        [
            *(
                formula
                for edges, load in product(pairs, _LOADS)
                if edges != "ff" and (load.edge is None or edges[load.edge] != "c")
                for formula in _statics(edges, load)
            ),
            *(
                polar_modes.of_annulus(edges, _words(edges), _radii(100, sp.Float("0.9001")))
                for edges in pairs
            ),
        ],
        title="Annular plate",
        summary="The deflection, moments and frequencies of a thin circular plate with a central "
        "hole, under a uniform load, a ring load or a moment along an edge. A name gives the inner "
        "edge first, and then the outer: each is simple, clamped or free.",
        steps=[*polar.steps(b), *polar_modes.steps()],
        main=("deflection_free_clamped_uniform", "radial_moment_free_clamped_uniform"),
    )


def _radii(smallest: int, largest: sp.Expr) -> list[Argument]:
    return [
        Argument(
            a,
            "radius of the hole",
            "m",
            at_least=b * sp.Float(f"{0.9999 / smallest:.4g}"),
            at_most=largest * b,
        ),
        Argument(b, "outer radius", "m"),
    ]


def _words(edges: str) -> str:
    inner, outer = (ADJECTIVES[kind] for kind in edges)
    return f"an annulus that is {inner} inside and {outer} outside"


def _statics(edges: str, load: _Load) -> Iterator[Formula]:
    steps, size = Definitions("rabcDqPM"), load.arguments[0].symbol
    inside, outside = _loaded(load)
    unknowns = sp.symbols("C:4")
    added = sp.Add(*(C * own for C, own in zip(unknowns, polar.unloaded(b), strict=True)))
    equations = sp.Matrix(
        [
            own.subs(r, radius)
            for edge, (loaded, radius) in enumerate(((inside, a), (outside, b)))
            for own in polar.edge_conditions(
                edges[edge], loaded + added, M * int(edge == load.edge)
            )
        ]
    )
    unit = size / sp.pi if load.name == "ring" else size
    right = sp.expand(-equations.subs(dict.fromkeys(unknowns, 0)) / unit, log=False)
    (found,) = solutions(equations.jacobian(unknowns), [list(right)]).particular
    assert found is not None
    named = added.subs(dict(zip(unknowns, _named_constants(found, steps), strict=True)))

    for result, of in polar.RESULTS.items():
        rigidity = D if result == DEFLECTION else 1
        held, beyond = (
            polar.in_powers(of(w) * rigidity)
            for w in (inside / unit + named, (outside - inside) / unit)
        )
        printed = held + (sp.Piecewise((beyond, r > c), (0, True)) if beyond != 0 else 0)
        yield Formula(
            f"{result.name}_{EDGES[edges[0]]}_{EDGES[edges[1]]}_{load.name}",
            size
            * annulus_sums.summed(edges, load.name, result, r, c if load.name == "ring" else a)
            / rigidity,
            [PLACE, *_radii(10**6, sp.Float("0.999001")), *load.arguments, *MATERIAL],
            meaning=f"{result.meaning} of {_words(edges)}, under {load.words}",
            unit=result.unit,
            symbol=result.symbol,
            evidence=Evidence.symbolic(),
            scale=abs(size) * _scale(edges, load, result == DEFLECTION) / rigidity,
            stretch=Stretch(a, b),
            is_drawn_downwards=True,
        ).shown_as(sp.Mul(unit / rigidity, printed), steps.where)


def _named_constants(values: Sequence[sp.Expr], steps: Definitions) -> Iterator[sp.Expr]:
    """Their common divisor gets a name too. Factoring would part each logarithm of a ratio."""
    logarithms = {own: sp.Dummy() for own in (sp.log(a / b), sp.log(c / b))}
    back = {dummy: own for own, dummy in logarithms.items()}
    plain = [sp.factor(own.xreplace(logarithms)) for own in values]
    divisor = max((sp.denom(own).as_coeff_Mul()[1] for own in plain), key=length)
    divisor = sp.factor(divisor).as_coeff_Mul()[1]
    is_long = length(divisor) > _LONGEST_DIVISOR
    name = (
        steps.let("Delta", shortened(divisor.xreplace(back))) if is_long else divisor.xreplace(back)
    )
    for k, own in enumerate(plain, 1):
        over = shortened(sp.factor(own * divisor).xreplace(back)) / name
        yield steps.let(f"C_{k}", min(shortened(own.xreplace(back)), over, key=length))


def _loaded(load: _Load) -> tuple[sp.Expr, sp.Expr]:
    """Return a deflection that carries the load: inside a loaded ring, and outside it."""
    if load.name == "ring":
        return sp.S.Zero, polar.beyond_ring(c, b)
    whole = polar.under_pressure() if load.edge is None else sp.S.Zero
    return whole, whole


def _scale(edges: str, load: _Load, is_deflection: bool) -> sp.Expr:
    """A narrow ring on one simple edge turns inside out, and any other bends across its width."""
    width = b - a
    span = b if edges in ("sf", "fs") else width
    pressure = {"uniform": 1, "ring": 1 / (6 * b * width)}.get(load.name, 8 / width**2)
    return pressure * ((width * span) ** 2 / 400 if is_deflection else width * span / 20)
