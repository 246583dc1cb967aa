"""Writes a small beam's results out as a handbook has them: one factored formula for each piece.

The sweep is the same, but in exact polynomials, and for one piece of x and of xi at a time.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property

import sympy as sp

from ...problems.beam.description import X
from ..records.substitution import confirm
from . import transfer
from .crossing import Action, ReferenceSizes, crossing, exactly
from .equation import FREE_END, joined, mismatch, system_matrix, weights
from .parts import Joint, Row, Simple, Span, spans
from .response import UNIT_FORCE, XI
from .script import Values, choice

MOST_PIECES, MOST_FOR_INFLUENCE = 4, 3
_MOST_TERMS = 24  # of one polynomial
_T, _U = sp.Dummy("t", positive=True), sp.Dummy("u", positive=True)  # x and xi within their pieces


class TooLongToPrintError(Exception):
    """The formulas would not fit on a line or two."""


class Handbook:
    def __init__(self, row: Row, most_pieces: int) -> None:
        parts = [part for part in row if isinstance(part, Simple)]
        self.spans = spans(row)
        if len(parts) < len(row) or len(self.spans) > most_pieces:
            raise TooLongToPrintError
        if not all(span.terms.is_polynomial for span in self.spans):
            raise TooLongToPrintError
        # A length such as L - a stays whole, so that no sum of powers of it can cancel.
        self._lengths = {s.length: sp.Dummy(positive=True) for s in self.spans if s.length.is_Add}
        self.parts = [self._with_length(part) for part in parts]
        self.places = [k for k, part in enumerate(self.parts) if isinstance(part, Span)]
        self._cuts = {1: [FREE_END], -1: [FREE_END]}
        for direction, cuts in self._cuts.items():
            for part in self.parts[::direction]:
                cuts.append(_short(exactly(_actions(part, None, direction), cuts[-1])))

    def _with_length(self, part: Simple) -> Simple:
        if isinstance(part, Span) and part.length in self._lengths:
            return replace(part, length=self._lengths[part.length])
        return part

    @cached_property
    def _determinant(self) -> sp.Expr:
        return sp.factor(mismatch(self._cuts[1][-1], FREE_END))

    def _state(self, place: int, left: Values | None = None) -> Values:
        """Return the determinant times the state where a part starts, or after the last part."""
        left = self._cuts[1][place] if left is None else left
        return _short([sp.expand(v) for v in joined(left, self._cuts[-1][len(self.parts) - place])])

    def _within(self, place: int, state: Values, length: sp.Expr, *, is_loaded: bool) -> sp.Matrix:
        """Return the state a length into a span. It is carried as g is, but for the jumps."""
        for routine, operands in _actions(self.parts[place], length, 1):
            if routine != transfer.jump():
                state = exactly([(routine, operands)], (0, 0, 0, 0, 0, *state))[5:]
            elif is_loaded:
                state = tuple(
                    v + self._determinant * w for v, w in zip(state, operands, strict=True)
                )
        return sp.Matrix(state).expand()

    def _written(self, numerator: sp.Expr, origins: dict[sp.Dummy, sp.Expr]) -> sp.Expr:
        (numerator,) = _short([sp.expand(numerator)])
        back = {symbol: length for length, symbol in self._lengths.items()} | origins
        return _tidy(sp.factor(numerator) / self._determinant, back)

    def _read(self, quantity: str, place: int, state: sp.Matrix) -> sp.Expr:
        span = self.spans[self.places.index(place)]
        return weights(quantity, _matrix_of(span)).dot(state)

    @cached_property
    def _loaded_states(self) -> list[sp.Matrix]:
        states = [self._within(k, self._state(k), _T, is_loaded=True) for k in self.places]
        for span, state in zip(self.spans, states, strict=True):
            load = sp.Matrix([0, span.curvature, 0, span.intensity]).xreplace({X: span.at + _T})
            residual = state.diff(_T) - _matrix_of(span) * state
            confirm("the solution obeys the beam's equation", residual + self._determinant * load)
        return states

    def response(self, quantity: str) -> sp.Expr:
        formulas = [
            self._written(self._read(quantity, place, state), {_T: X - span.at})
            for place, span, state in zip(self.places, self.spans, self._loaded_states, strict=True)
        ]
        return self._by_piece(X, formulas)

    def reaction(self, at: sp.Expr, component: int, sign: int) -> sp.Expr:
        """Return the jump in a component of the state over the joint at a point."""
        place = self._joint_at(at)
        jump = self._state(place + 1)[component] - self._state(place)[component]
        return self._written(sign * jump, {})

    def moment_at(self, at: sp.Expr) -> sp.Expr:
        """Return the moment on the right of the joint at a point, or inside the beam at its end."""
        return self._written(self._state(min(self._joint_at(at), self.places[-1]) + 1)[2], {})

    def _joint_at(self, at: sp.Expr) -> int:
        joints = ((k, p) for k, p in enumerate(self.parts) if isinstance(p, Joint))
        return next(k for k, joint in joints if sp.expand(joint.at - at) == 0)

    @cached_property
    def _forced_states(self) -> list[list[Values]]:
        """For a unit force in each piece, the state where each part starts, and after the last."""
        found = []
        for place in self.places:
            span, cuts = self.parts[place], {}
            before = {1: _U, -1: self._length_of(place) - _U}
            for direction in (1, -1):
                done = place if direction > 0 else len(self.parts) - 1 - place
                actions = [
                    *_actions(span, before[direction], direction),
                    (transfer.jump(), UNIT_FORCE),
                    *_actions(span, before[-direction], direction),
                ]
                row = self._cuts[direction][: done + 1]
                row.append(_short(exactly(actions, row[-1])))
                for part in self.parts[::direction][done + 1 :]:
                    row.append(_short(exactly(_actions(part, None, direction), row[-1])))
                cuts[direction] = row
            pairs = zip(cuts[1], reversed(cuts[-1]), strict=True)
            found.append([_short([sp.expand(v) for v in joined(*pair)]) for pair in pairs])
        return found

    def _length_of(self, place: int) -> sp.Expr:
        return next(part.length for part in self.parts[place:] if isinstance(part, Span))

    @cached_property
    def _green(self) -> dict[tuple[int, int], list[sp.Matrix]]:
        """For the pieces of x and of xi, the state left of the force and then right of it."""
        found = {}
        for j, (loaded, states) in enumerate(zip(self.places, self._forced_states, strict=True)):
            for i, place in enumerate(self.places):
                found[i, j] = [self._within(place, states[place], _T, is_loaded=False)]
            force = tuple(self._determinant * part for part in UNIT_FORCE)
            found[j, j].append(
                found[j, j][0] + self._within(loaded, force, _T - _U, is_loaded=False)
            )
        for (i, j), states in found.items():
            swapped = found[j, i][-1][0].xreplace({_T: _U, _U: _T})
            confirm("Green's function is reciprocal", states[0][0] - swapped)
        return found

    def influence(self, quantity: str) -> sp.Expr:
        rows = []
        for i, (place, span) in enumerate(zip(self.places, self.spans, strict=True)):
            formulas = []
            for j, loaded in enumerate(self.spans):
                origins = {_T: X - span.at, _U: XI - loaded.at}
                *left, right = (
                    self._written(self._read(quantity, place, s), origins)
                    for s in self._green[i, j]
                )
                is_left = sp.Lt(X, XI, evaluate=False)
                if quantity == "shear" and span is self.spans[-1]:  # at the end, the inner side
                    is_left = sp.Or(is_left, sp.Ge(XI, span.end, evaluate=False), evaluate=False)
                formulas.append(choice((left[0], is_left), (right, True)) if left else right)
            rows.append(self._by_piece(XI, formulas, closed_before=i + 1))
        return self._by_piece(X, rows)

    def reaction_influence(self, at: sp.Expr, component: int, sign: int) -> sp.Expr:
        place = self._joint_at(at)
        formulas = [
            self._written(
                sign * (y[place + 1][component] - y[place][component]), {_U: XI - span.at}
            )
            for span, y in zip(self.spans, self._forced_states, strict=True)
        ]
        return self._by_piece(XI, formulas)

    def _by_piece(
        self, x: sp.Symbol, formulas: Sequence[sp.Expr], closed_before: int = 0
    ) -> sp.Expr:
        """A point at a node counts to the piece on its right, or left within the first pieces."""
        branches = []
        for k, (span, formula) in enumerate(zip(self.spans, formulas, strict=True)):
            holds = (sp.Le if k + 1 < closed_before else sp.Lt)(x, span.end, evaluate=False)
            if k + 1 == len(formulas) or formula != formulas[k + 1]:
                branches.append((formula, holds))
        return choice(*branches)


def _matrix_of(span: Span) -> sp.Matrix:
    given = dict(zip(span.terms.symbols, span.properties, strict=True))
    return system_matrix(span.terms).xreplace(given)


def _actions(part: Simple, extent: sp.Expr | None, direction: int) -> list[Action]:
    return list(crossing(part, extent, direction, ReferenceSizes()))


def _short(polynomials: Sequence[sp.Expr]) -> Values:
    if any(len(sp.Add.make_args(polynomial)) > _MOST_TERMS for polynomial in polynomials):
        raise TooLongToPrintError
    return tuple(polynomials)


def _tidy(product: sp.Expr, back: dict[sp.Dummy, sp.Expr]) -> sp.Expr:
    """Return to the user's symbols, expand a factor where that shortens it, and avoid signs."""
    number, factors = sp.S.One, []
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if base.is_Number:
            number *= factor
            continue
        base = base.xreplace(back)
        base = min(base, _expanded(base), key=sp.count_ops) if base.is_Add else base
        factors.append((base, exponent))
    for k, (base, exponent) in enumerate(factors):
        if base.is_Add and exponent.is_Integer and _is_backwards(base):
            number, factors[k] = number * (-1) ** exponent, (-base, exponent)
    rest = sp.Mul(*(base**exponent for base, exponent in factors))
    return sp.Mul(number, rest, evaluate=False) if rest.is_Add and number != 1 else number * rest


@cache
def _expanded(total: sp.Expr) -> sp.Expr:
    """Expanding may let terms cancel in rounding, so it must shorten the sum by a third."""
    expanded = sp.expand(total)
    return expanded if 3 * sp.count_ops(expanded) <= 2 * sp.count_ops(total) + 3 else total


def _is_backwards(total: sp.Expr) -> bool:
    """Whether it is like x - L, where a handbook has L - x."""
    fixed = [term for term in total.args if not term.has(X, XI)] or total.args
    return all(term.could_extract_minus_sign() for term in fixed)
