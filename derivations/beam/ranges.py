"""The arguments of a beam's functions, and the conditions under which its rows hold."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ...problems.beam.description import Beam, BeamEntry, N, X
from ...problems.expressions import as_condition, to_sympy
from ..records.formula import Argument, Condition
from . import particular
from .equation import characteristic
from .parts import CELL, CellRun, Joint, Simple, Span, spans
from .pattern import Variant
from .solution import by_variant

_MEANINGS = {
    "EI": ("bending stiffness", "N m^2"),
    "GA": ("shear stiffness", "N"),
    "foundation": ("stiffness of the foundation, per length", "N/m^2"),
    "mass": ("mass per length", "kg/m"),
    "compression": ("axial force", "N"),
    "deflection": ("stiffness of a spring", "N/m"),
    "slope": ("stiffness of a rotational spring", "N m"),
    "force": ("force", "N"),
    "couple": ("couple", "N m"),
    "move": ("settlement", "m"),
    "turn": ("imposed rotation", "rad"),
    "inertia": ("rotary inertia", "kg m^2"),
    "rotational_spring": ("stiffness of a joint", "N m"),
    "intensity": ("force per length", "N/m"),
    "curvature": ("free curvature", "1/m"),
}
_RESONANCE = sp.Rational(1, 1000)  # nearer than this, a wavy load's particular solution cancels
_LONGEST_WAVE = 10  # radians of such a load may be as long as this many beams


def parameters(beam: Beam, used: set[sp.Symbol]) -> list[Argument]:
    """Every function takes them all. Those at the end that it does not use are optional."""
    symbols = list(beam.parameters)
    for symbol, limits in beam.limits.items():  # a default might breach a limit that moves
        moving = sp.Tuple(*limits.values()).free_symbols
        used = used | moving | ({symbol} if moving else set())
    needed = max((k + 1 for k, symbol in enumerate(symbols) if symbol in used), default=0)
    return [
        Argument(
            symbol,
            *_meaning(beam, symbol),
            default=float(value) if k >= needed else None,
            **beam.limits.get(symbol, {}),
        )
        for k, (symbol, value) in enumerate(beam.parameters.items())
    ]


def _meaning(beam: Beam, symbol: sp.Symbol) -> tuple[str, str]:
    """Name a parameter by its use. The units are an example: any consistent ones will do."""
    points = (point for entry in beam.entries for point in (entry.start, entry.end))
    terms = (term for point in points for term in sp.Add.make_args(sp.expand_mul(point)))
    if any({s for s in term.free_symbols if not s.is_integer} == {symbol} for term in terms):
        return "length", "m"
    lengths = {X, *(s for entry in beam.entries for s in entry.end.free_symbols)}
    for entry in beam.entries:
        for key, amount in entry.amounts.items():
            ratio = (amount / symbol).xreplace(dict.fromkeys(lengths, X))
            if amount.has(symbol) and all(s.is_integer for s in ratio.free_symbols):
                return ("mass", "kg") if key == "mass" and entry in beam.masses else _MEANINGS[key]
    return "parameter", "1"


def indices(support: BeamEntry) -> tuple[list[Argument], list[Condition]]:
    """Return the arguments that pick one repeat of a support."""
    symbols = {symbol.name: symbol for symbol in (N, *support.indices)}
    arguments = [
        Argument(
            i,
            "number of the support",
            at_least=to_sympy(low, symbols),
            at_most=to_sympy(high, symbols),
        )
        for i, (_, low, high) in zip(support.indices, support.loops, strict=True)
    ]
    holds = as_condition(to_sympy(support.when, symbols))
    if holds == sp.true or not holds.free_symbols:
        return arguments, []
    blamed = support.indices[-1] if support.indices else N
    return arguments, [Condition(holds, blamed, "the support's `when` excludes it")]


def ends(variants: Sequence[Variant]) -> tuple[sp.Expr, sp.Expr]:
    """Return where the beam starts and where it ends."""
    starts, finishes = [], []
    for variant in variants:
        starts.append(spans(variant.row)[0].at)
        last = next(part for part in reversed(variant.row) if isinstance(part, CellRun | Span))
        finishes.append(
            spans(last.at(last.count - 1) if isinstance(last, CellRun) else [last])[-1].end
        )
    return _common(variants, starts), _common(variants, finishes)


def _common(variants: Sequence[Variant], values: Sequence[sp.Expr]) -> sp.Expr:
    values = [sp.factor_terms(sp.expand(value)) for value in values]
    for k, variant in enumerate(variants):
        only = {N: variant.holds.rhs} if variant.holds.has(N) and variant.holds.lhs == N else {}
        if sp.expand(values[-1].xreplace(only) - values[k]) == 0:
            values[k] = values[-1]
    return by_variant(variants, values)


def conditions(variants: Sequence[Variant]) -> list[Condition]:
    """Return what the parameters must meet beyond being positive."""
    length, found = (
        -sp.Add(*(sign * end for sign, end in zip((1, -1), ends(variants), strict=True))),
        [],
    )
    for k, variant in enumerate(variants):
        others = [sp.Not(variant.holds), *(earlier.holds for earlier in variants[:k])]
        for part in variant.row:
            cells = (
                [*part.at(sp.S.Zero), *part.at(part.count - 1)]
                if isinstance(part, CellRun)
                else [part]
            )
            for holds, rule in (test for cell in cells for test in _tests(cell, length)):
                symbols = sorted(holds.free_symbols - {CELL}, key=lambda s: (s == N, s.name))
                if symbols:
                    found.append(
                        Condition(
                            sp.Or(holds, *others),
                            symbols[-1 - (N in symbols and len(symbols) > 1)],
                            rule,
                        )
                    )
    return list(dict.fromkeys(found))


def _tests(part: Simple, length: sp.Expr) -> Iterator[tuple[sp.Basic, str]]:
    if isinstance(part, Joint):
        for spring in (part.spring, part.rotational_spring, part.hinge_spring):
            yield spring >= 0, f"the spring {spring} must not be negative"
        for mass in (part.mass, part.inertia):
            yield mass >= 0, f"the mass {mass} must not be negative"
    if not isinstance(part, Span):
        return
    if part.length != sp.oo:
        terms = sp.Add.make_args(sp.expand(part.length))
        less = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
        more = sp.expand(part.length) + less
        yield less <= more, f"the points must keep their order, so {less} <= {more}"
    yield part.EI > 0, f"the stiffness {part.EI} must be positive"
    for amount in (part.foundation, part.shear, part.mass):
        yield amount >= 0, f"{amount} must not be negative"
    given = dict(zip(part.terms.symbols, part.properties, strict=True))
    p, s = (value.xreplace(given) for value in characteristic(part.terms))
    for mu in (mu for load in (part.intensity, part.curvature) for mu in particular.split(load)[1]):
        if length.is_finite is not False:
            yield (
                (mu**2 + s) * (_LONGEST_WAVE * length) ** 4 >= 1,
                "the load varies too slowly for its formula: give it as a polynomial",
            )
        if p != 0:
            is_clear = (mu**2 - p * mu + s) ** 2 >= (_RESONANCE * (mu**2 + s)) ** 2
            yield is_clear, "the load has nearly the shape of a solution without load"
