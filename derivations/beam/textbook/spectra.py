"""Frequencies, modes and buckling factors: in closed form, or by their characteristic equation."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ....problems.beam.description import MODE_STATIONS, Beam, X
from ...algebra.field import TooManyTermsError
from ...algebra.shortening import determinant, factored, length, shortened
from ...records.formula import Root, Step
from ...records.recurrence import DETERMINANT, Recurrence, Repeated, linear_in
from ..equation import characteristic
from ..parts import CELL, ZERO, Joint, Row, Span, spans, vibrating, with_spans
from ..pattern import Variant
from ..spectrum import J
from .chain import Chain, Stretch, chain_of
from .conditions import INDEX, Conditions, collected
from .notation import Notation
from .section import Section, T
from .spans import cases
from .statics import exclusive

_MOST_STRETCHES, _LONGEST_EQUATION = 3, 220


class Result(NamedTuple):
    expression: sp.Expr
    where: dict[sp.Symbol, sp.Expr]
    recurrence: Recurrence | None = None
    steps: Sequence[Step] = ()


class _Trial:
    """The beam at the trial value u, which is a wavenumber times a length. `value` is in u."""

    def __init__(
        self, beam: Beam, variants: Sequence[Variant], is_driven: Callable[[Span], bool]
    ) -> None:
        self.variants, self.notation = variants, Notation(beam)
        self.u = self.notation.symbol("u", positive=True)
        self.chain = chain_of(variants[-1].row)
        stretches = [stretch for stretch, _ in self.chain.stretches()]
        driven = next((s for s in stretches if is_driven(s.pieces[0])), stretches[0])
        self.span = driven.pieces[0].changed(lambda value: value.xreplace({CELL: ZERO}))
        self.length = driven.length
        if self.length == sp.oo:
            self.length = sp.root(self.span.EI / self.span.foundation, 4)
        self.is_single = len(variants) == 1 and len(stretches) == 1 and not self.chain.runs

    def conditions(self, change: Callable[[Row], Row]) -> list[Conditions]:
        rows = [change(variant.row) for variant in self.variants]
        return [Conditions(chain_of(row), self.notation, trial=self.u) for row in rows]

    def recurrence(self, conditions: Sequence[Conditions]) -> Recurrence:
        pairs = zip(conditions, exclusive(self.variants), strict=True)
        return Recurrence(tuple(e for own, when in pairs for e in own.shown(when)), self.u)

    def equation(self, conditions: Sequence[Conditions]) -> sp.Expr | None:
        """Return the determinant without the factors that cannot vanish, if it is short."""
        own, steps = conditions[0], self.notation.where.items()
        is_small = len(conditions) == 1 and len(own.loaded) <= _MOST_STRETCHES
        is_algebraic = all(loaded.is_endless for loaded in own.loaded.values())
        varying = {symbol: value for symbol, value in steps if value.has(self.u)}
        if not is_small or own.chain.runs or (varying and not is_algebraic):
            return None
        rows = [linear_in(left - right) for left, right in own.outside]
        column = {
            key: k
            for k, key in enumerate(dict.fromkeys(key for row in rows for key in row if key != 1))
        }
        try:
            whole = determinant([{column[k]: x for k, x in row.items() if k != 1} for row in rows])
        except TooManyTermsError:
            return None
        factors = (
            x
            for x in sp.Mul.make_args(sp.numer(factored(whole)))
            if x.as_base_exp()[0] not in varying
        )
        whole = (
            sp.numer(factored(sp.expand(sp.Mul(*factors).xreplace(varying))))
            if varying
            else sp.Mul(*factors)
        )
        kept = [x for x in sp.Mul.make_args(whole) if x.has(self.u) and not x.is_positive]
        equation = sp.Mul(*(_without_poles(x, self.u) for x in kept))
        return equation if length(equation) <= _LONGEST_EQUATION else None

    def half_waves(self) -> sp.Expr | None:
        """Return how many the j-th mode has, if each end is pinned or guided: it is then a sine."""
        node, last = self.chain.links[0].node, self.chain.last
        if not (self.is_single and node and last):
            return None
        ends = [(end.joint.spring, end.joint.rotational_spring) for end in (node, last)]
        has_lumps = any(end.joint.mass != 0 or end.joint.inertia != 0 for end in (node, last))
        if has_lumps or not all(end in ((sp.oo, 0), (0, sp.oo)) for end in ends):
            return None
        return J - sp.Rational(ends.count((0, sp.oo)), 2)

    def for_sine(self, span: Span, wavenumber: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
        """Solve the characteristic polynomial for the value at which it has that wavenumber."""
        given = dict(zip(span.terms.symbols, span.properties, strict=True))
        p, s = (value.xreplace(given) for value in characteristic(span.terms))
        b = sp.Dummy(positive=True)
        terms = linear_in(sp.expand(sp.numer(factored(b**4 + p * b**2 + s))), [unknown])
        return shortened(-terms[sp.S.One] / terms[unknown], [b]).xreplace({b: wavenumber})


def _without_poles(factor: sp.Expr, u: sp.Symbol) -> sp.Expr:
    short = shortened(factor, [u])
    own = factor if short.has(sp.tan, sp.sec) or sp.denom(short).has(u) else short
    return -own if all(term.could_extract_minus_sign() for term in sp.Add.make_args(own)) else own


def _equation_step(equation: sp.Expr, u: sp.Symbol) -> Step:
    """A symmetric beam's equation has two factors in half the angle."""
    halved = sp.numer(factored(equation.xreplace({u: 2 * u})))
    forms = [(equation, u), (halved, u / 2)]
    lines = max(
        ([_sides(x, u, angle) for x in _factors(form, u)] for form, angle in forms), key=len
    )
    words = ", factor by factor" * (len(lines) > 1)
    return Step(f"The characteristic equation{words}:", *lines)


def _factors(product: sp.Expr, u: sp.Symbol) -> list[sp.Expr]:
    return [x.as_base_exp()[0] for x in sp.Mul.make_args(product) if x.has(u) and not x.is_positive]


def _sides(factor: sp.Expr, u: sp.Symbol, angle: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Return it as a handbook has it: tan u = u in place of sin u - u cos u = 0."""
    terms = sp.Add.make_args(factor)
    tangents = [shortened(term / sp.Mul(*factor.atoms(sp.cos, sp.cosh))) for term in terms]
    if len(terms) == 2 and not sp.Tuple(*tangents).has(sp.sec, sp.sin, sp.cos):
        terms = tuple(tangents)
    waves = [term for term in terms if term.has(sp.sin, sp.cos, sp.tan)] or terms
    left = sp.Add(*waves)
    sides = left, left - sp.Add(*terms)
    sign = -1 if all(term.could_extract_minus_sign() for term in waves) else 1
    return (sign * sides[0]).xreplace({u: angle}), (sign * sides[1]).xreplace({u: angle})


def buckling_factor(beam: Beam, variants: Sequence[Variant]) -> Result:
    trial = _Trial(beam, variants, lambda span: not span.compression.is_nonpositive)
    span, u, notation = trial.span, trial.u, trial.notation

    def compressed(factor: sp.Expr) -> Callable[[Span], Span]:
        return lambda own: replace(own, compression=factor * own.compression)

    factor = u**2 * span.EI / (abs(span.compression) * trial.length**2)
    if trial.is_single and span.foundation == 0:
        unknown = sp.Dummy(positive=True)
        factor = trial.for_sine(compressed(unknown)(span), u / trial.length, unknown)
    elif (waves := trial.half_waves()) is not None and span.shear == 0:
        return _sine_on_foundation(trial, waves, compressed)
    limits = [_endless_limit(s) for v in variants for s in spans(v.row) if s.length == sp.oo]
    limits = [limit for limit in limits if limit is not None]
    conditions = trial.conditions(lambda row: with_spans(row, compressed(factor)))
    if not conditions[0].outside:
        return Result(sp.Min(*limits), {})
    highest = sp.sqrt(sp.Min(*limits) * u**2 / factor) if limits else sp.oo
    if (equation := trial.equation(conditions)) is None:
        notation.where[u] = Root(DETERMINANT(u), u, 0, highest, 1)
        return Result(factor, _root_first(notation, u), trial.recurrence(conditions))
    root, steps = Root(equation, u, 0, highest, 1), [_equation_step(equation, u)]
    steps *= not equation.is_polynomial(u)
    if root.is_number:  # a guess from its value, which substitution confirms
        for guess in (
            sp.pi * sp.Rational(round(float(root / sp.pi) * 4), 4),
            sp.S(round(float(root))),
            highest,
        ):
            if abs(float(root) - float(guess)) < 1e-9 and (
                guess == highest or equation.xreplace({u: guess}) == 0
            ):
                return Result(shortened(factor.xreplace({u: guess})), {}, steps=steps)
    fixed = {symbol: value for symbol, value in notation.where.items() if not value.has(u)}
    return Result(factor, fixed | {u: root}, steps=steps)


def _root_first(notation: Notation, u: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
    return {u: notation.where[u]} | notation.where


def _sine_on_foundation(
    trial: _Trial, waves: sp.Expr, compressed: Callable[[sp.Expr], Callable[[Span], Span]]
) -> Result:
    """The least load has one of the two numbers of half waves nearest an endless beam's."""
    span, unknown, notation = trial.span, sp.Dummy(positive=True), trial.notation
    best = trial.length * sp.root(span.foundation / span.EI, 4) / sp.pi
    share = (J - waves) % 1
    fewer = notation.step("j", sp.Max(sp.floor(best + share), 1) - share, positive=True)
    factors = (
        trial.for_sine(compressed(unknown)(span), sp.pi * count / trial.length, unknown)
        for count in (fewer, fewer + 1)
    )
    return Result(sp.Min(*factors, evaluate=False), notation.where)


def _endless_limit(span: Span) -> sp.Expr | None:
    """Return the factor at which waves run along an endless piece."""
    if span.compression.is_nonpositive:
        return None
    force = sp.sqrt(span.foundation * span.EI)
    if span.shear != 0:
        force = sp.Min(force, 1 / span.shear)
    return force * (2 - force * span.shear) / span.compression


class Vibration:
    def __init__(self, beam: Beam, variants: Sequence[Variant]) -> None:
        self.trial = trial = _Trial(beam, variants, lambda span: span.mass != 0)
        span, self.rigid_modes = trial.span, beam.rigid_modes
        lumps = (node.joint for node, _ in trial.chain.nodes())
        sizes = (x for joint in lumps for x in (joint.mass, joint.inertia / trial.length**2))
        mass = span.mass or next(x for x in sizes if x != 0).xreplace({CELL: ZERO}) / trial.length
        self.omega = trial.u**2 * sp.sqrt(span.EI / mass) / trial.length**2
        is_in_order = span.foundation == 0 or span.compression.is_nonpositive
        self.waves = trial.half_waves() if is_in_order else None

    @cached_property
    def _conditions(self) -> list[Conditions]:
        return self.trial.conditions(lambda row: vibrating(row, self.omega**2))

    @cached_property
    def _equation(self) -> sp.Expr | None:
        return self.trial.equation(self._conditions)

    def _where(self, function: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        u, where = self.trial.u, self.trial.notation.where
        fixed = {symbol: value for symbol, value in where.items() if function.has(symbol)}
        return fixed | {u: Root(function, u, 0, sp.oo, J - self.rigid_modes)} | where

    def frequency(self) -> Result:
        found = self._elastic_frequency()
        rigid = (ZERO, sp.Le(J, self.rigid_modes))
        return found._replace(expression=cases(rigid, (found.expression, sp.true)))

    def _elastic_frequency(self) -> Result:
        trial, u = self.trial, self.trial.u
        if self.waves is not None:
            square = sp.Dummy(positive=True)
            value = trial.for_sine(
                spans(vibrating((trial.span,), square))[0], u / trial.length, square
            )
            return Result(sp.sqrt(value).xreplace({u: sp.pi * self.waves}), {})
        if self._equation is None:
            recurrence = trial.recurrence(self._conditions)
            return Result(self.omega, self._where(DETERMINANT(u)), recurrence)
        terms = self._equation.as_poly(u)
        if terms is not None and terms.monoms() == [(4,), (0,)]:  # a single lumped mass
            square = (self.omega**2).xreplace({u: sp.S.One}) * -terms.nth(0) / terms.nth(4)
            return Result(sp.sqrt(shortened(square)), trial.notation.where)
        steps = [_equation_step(self._equation, u)]
        return Result(self.omega, self._where(self._equation), steps=steps)

    def mode(self) -> Result:
        trial, u = self.trial, self.trial.u
        first = trial.chain.links[0]
        if self.waves is not None and isinstance(first, Stretch) and first.node:
            wave = sp.sin if first.node.joint.spring == sp.oo else sp.cos
            shape = self._scaled(wave(sp.pi * self.waves * T / trial.length), first)
            return Result(shape, trial.notation.where)
        if trial.is_single and self._equation is not None and isinstance(first, Stretch):
            own = self._conditions[0]
            shape = self._scaled(
                self._shape(own.chain, own.loaded[next(iter(own.loaded))].section), first
            )
            return Result(shape, self._where(self._equation))
        branches, peaks = [], list[Repeated]()
        for own, variant, when in zip(
            self._conditions, trial.variants, exclusive(trial.variants), strict=True
        ):
            branches.append((self._along(own), variant.holds))
            peaks += self._stations(own, when)
        recurrence = replace(trial.recurrence(self._conditions), peaks=tuple(peaks))
        return Result(cases(*branches), self._where(DETERMINANT(u)), recurrence)

    def _shape(self, chain: Chain, section: Section) -> sp.Expr:
        """Two states suit the left end, and one condition at the right end mixes them."""
        node, last = chain.links[0].node, chain.last
        assert node and last
        first, second = (section.transfer * state for state in _free_states(node.joint))
        row = [1, 0, 0, 0] if last.joint.spring == sp.oo else [last.joint.spring, 0, 0, 1]
        shapes = [
            sp.numer(factored(state[0])).as_independent(T, as_Add=False)[1]
            for state in (first, second)
        ]
        shapes = list(map(_growing_first, shapes))
        at_end = [
            sp.Matrix(row).dot(state).xreplace({T: self.trial.length}) * factored(shape / state[0])
            for state, shape in zip((first, second), shapes, strict=True)
        ]
        mix = self.trial.notation.step("sigma", shortened(at_end[1] / at_end[0]))
        return shapes[1] - mix * shapes[0]

    def _scaled(self, shape: sp.Expr, stretch: Stretch) -> sp.Expr:
        """Return it over its value at the station where that is largest."""
        step = self.trial.notation.step
        offsets = (
            p.at - stretch.at + share * p.length for p in stretch.pieces for share in MODE_STATIONS
        )
        values = [step("phi_", shape.xreplace({T: sp.expand(offset)})) for offset in offsets]
        peak = values[0]
        for value in values[1:]:
            peak = step("phi_max", cases((value, abs(value) > abs(peak)), (peak, sp.true)))
        return shape.xreplace({T: X - stretch.at}) / peak

    def _deflection(self, own: Conditions, stretch: Stretch) -> sp.Expr:
        return collected(own.loaded[stretch].from_origin(own.start_of(stretch))[0], by=[T])

    def _along(self, own: Conditions) -> sp.Expr:
        step, branches = self.trial.notation.step, []
        for k, (stretch, run) in enumerate(own.chain.stretches()):
            cell = {CELL: step("i", own.cell_of(run, X), **INDEX)} if run else {}
            offset = step(f"x_{k + 1}", X - stretch.at.xreplace(cell), real=True)
            holds = own.chain.is_before_end(run or stretch, X)
            if run and stretch is not run.stretches[-1]:
                holds &= sp.Lt(X, stretch.end.xreplace(cell), evaluate=False)
            branches.append((self._deflection(own, stretch).xreplace(cell | {T: offset}), holds))
        return cases(*branches)

    def _stations(self, own: Conditions, when: sp.Basic) -> Iterator[Repeated]:
        for stretch, run in own.chain.stretches():
            for piece, share in ((p, share) for p in stretch.pieces for share in MODE_STATIONS):
                offset = sp.expand(piece.at - stretch.at + share * piece.length)
                value = self._deflection(own, stretch).xreplace({T: offset, CELL: own.index})
                index, last = (own.index, run.count - 1) if run else (None, ZERO)
                yield Repeated(value, index, ZERO, last, when)


def _free_states(joint: Joint) -> tuple[sp.Matrix, sp.Matrix]:
    """Return the states that a left end allows: one for its deflection, one for its slope."""
    moving = (0, 0, 0, 1) if joint.spring == sp.oo else (1, 0, 0, joint.spring)
    stiffness = joint.rotational_spring
    return sp.Matrix(moving), sp.Matrix(
        (0, 0, 1, 0) if stiffness == sp.oo else (0, 1, -stiffness, 0)
    )


def _growing_first(shape: sp.Expr) -> sp.Expr:
    """Return it with the sign of cosh - cos."""
    growing = (term for term in sp.Add.make_args(shape) if term.has(sp.sinh, sp.cosh))
    return -shape if all(term.could_extract_minus_sign() for term in growing) else shape
