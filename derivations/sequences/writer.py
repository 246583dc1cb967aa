"""Writes a pattern in SymPy as a person would: factored, with (-1)**n or by cases."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from ..algebra.field import ONE, Value, as_sympy
from ..algebra.tidying import Cases, tidy
from .patterns import Pattern, Test
from .pieces import Piece, SequenceTerm

_Case = tuple[tuple[Test, ...], sp.Expr, bool]  # and whether it may be merged


class Writer:
    """Turns patterns in the given whole-number variables, and a space's symbols, into SymPy."""

    def __init__(self, variables: Sequence[sp.Symbol], lengths: Sequence[sp.Symbol]) -> None:
        self.variables, self.lengths = variables, lengths

    def cases(self, pattern: Pattern, factor: sp.Expr = sp.S.One, *, signs: bool = True) -> Cases:
        """Return the pattern times a factor. With `signs`, even and odd cases become one."""
        merged: list[_Case] = []
        for tests, piece in reversed(pattern.rules):
            value = factor * self.piece(piece)
            merged.append((tests, value, signs and piece.is_polynomial))
            while len(merged) > 1 and (both := self._with_sign(merged[-1], merged[-2])):
                merged[-2:] = [both]
        return [(tidy(x), sp.And(*map(self.condition, tests))) for tests, x, _ in reversed(merged)]

    def piece(self, piece: Piece) -> sp.Expr:
        return self.sum(piece.numerator) / self.sum(piece.denominator)

    def run_ends(self, pattern: Pattern) -> Iterator[sp.Expr]:
        """Yield the values of the last variable after which another case may hold."""
        for form, relation, value, modulus in (x for rule in pattern.rules for x in rule.tests):
            if form[-1] and not modulus:
                for level in (value, value - 1)[: 1 + (relation == "==")]:
                    yield sp.floor((level - self._level(form[:-1])) / form[-1])

    def _with_sign(self, case: _Case, following: _Case) -> _Case | None:
        """Merge two polynomial cases that differ only in a parity."""
        (tests, value, can_merge), (others, other, other_can) = case, following
        if not (can_merge and other_can and tests and tests[-1].modulus == 2):
            return None
        sign = (-1) ** tests[-1].value * (-1) ** self._level([c % 2 for c in tests[-1].form])
        both = (1 + sign) * value / 2 + (1 - sign) * other / 2
        return (others, both, True) if tests[:-1] == others else None

    def condition(self, test: Test) -> sp.Basic:
        if test.modulus:
            remainder = sp.Mod(self._level(test.form), test.modulus, evaluate=False)
            return sp.Eq(remainder, test.value, evaluate=False)
        last = max(k for k, coefficient in enumerate(test.form) if coefficient)
        bound = test.value - self._level(test.form[:last])
        return sp.Rel(test.form[last] * self.variables[last], bound, test.relation, evaluate=False)

    def _level(self, form: Sequence[int]) -> sp.Expr:
        return sp.Add(*(c * x for c, x in zip(form, self.variables, strict=False)))

    def sum(self, terms: Iterable[tuple[SequenceTerm, Value]]) -> sp.Expr:
        return sp.Add(*(as_sympy(c, self.lengths) * self._term(term) for term, c in terms))

    def _term(self, term: SequenceTerm) -> sp.Expr:
        """Inverse ratios share one power, as in 2**(n - i), so that neither overflows alone."""
        exponents: dict[sp.Expr, sp.Expr] = defaultdict(int)
        for variable, value in term.ratios:
            x, ratio = self.variables[variable], tidy(as_sympy(ONE * value, self.lengths))
            steps = x if term.step == 1 else sp.floor(x / term.step)
            if ratio.could_extract_minus_sign():
                exponents[sp.S.NegativeOne] += steps
                ratio = -ratio
            is_inverted = ratio < 1 if ratio.is_number else str(1 / ratio) < str(ratio)
            exponents[1 / ratio if is_inverted else ratio] += -steps if is_inverted else steps
        powers = (x**k for x, k in zip(self.variables, term.powers, strict=True))
        return sp.Mul(*powers, *(_whole_power(base, k) for base, k in exponents.items()))


def _whole_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """SymPy would split (a/b)**n into two powers, which overflow long before it does."""
    return (base if base.is_number else sp.UnevaluatedExpr(base)) ** exponent
