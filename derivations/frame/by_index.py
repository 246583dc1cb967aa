"""Writes a sum of terms that each have cases in an index as a few cases of the whole."""

from collections.abc import Callable, Iterator, Mapping
from itertools import groupby, islice, pairwise
from typing import NamedTuple

import sympy as sp

from ..algebra.tidying import piecewise

_LARGE_N = 10**4  # at which the indices are in the order that they keep
_NEAR = 2  # indices on either side of a break that may differ from the others
_MOST_EXCEPTIONS = 6

Point = Mapping[sp.Symbol, sp.Expr]


class Span(NamedTuple):
    """The whole numbers that n and the index take. With no index, `low` and `high` are 0."""

    n: sp.Symbol
    sizes: range  # from the least n to one at which no special indices meet
    index: sp.Symbol
    low: sp.Expr
    high: sp.Expr


class _Piece(NamedTuple):
    first: sp.Expr
    last: sp.Expr
    value: sp.Expr


class ByIndex:
    """`tidy` shortens a value that has no cases, and `agree` compares two at a point."""

    def __init__(
        self,
        span: Span,
        tidy: Callable[[sp.Expr], sp.Expr],
        agree: Callable[[sp.Expr, sp.Expr, Point], bool],
    ) -> None:
        self.span, self._tidy, self._agree = span, tidy, agree

    def __call__(self, value: sp.Expr) -> sp.Expr:
        """Return the value as it is, if it breaks at remainders or differs for many a small n."""
        if not value.has(sp.Piecewise):
            return self._tidy(value)
        if (ends := self._ends(value)) is None:
            return value
        *others, last = self._joined(list(self._pieces(value, ends)))
        cases = [(x.value, self._up_to(x)) for x in others]
        general = piecewise([*cases, (last.value, sp.true)])
        exceptions = list(islice(self._exceptions(value, general), _MOST_EXCEPTIONS + 1))
        last_size = sp.Eq(self.span.n, self.span.sizes[-1])
        if len(exceptions) > _MOST_EXCEPTIONS or any(x.has(last_size) for _, x in exceptions):
            return value
        exceptions = [(self._tidy(own), holds) for own, holds in exceptions]
        return piecewise([*exceptions, *cases, (last.value, sp.true)])

    def _up_to(self, piece: _Piece) -> sp.Basic:
        is_first = piece.last == self.span.low
        return (sp.Eq if is_first else sp.Le)(self.span.index, piece.last, evaluate=False)

    def _place(self, index: sp.Expr) -> sp.Expr:
        return index.xreplace({self.span.n: sp.Integer(_LARGE_N)})

    def _ends(self, value: sp.Expr) -> list[sp.Expr] | None:
        """Return the indices after which its form may change, in order."""
        n, _, index, low, high = self.span
        marks = {low, high}
        for test in (x for cases in value.atoms(sp.Piecewise) for x in cases.atoms(sp.Rel)):
            gap = sp.expand(test.lhs - test.rhs)
            if gap.free_symbols - {n, index} or not gap.is_polynomial():
                return None
            marks |= {-gap.coeff(index, 0) / gap.coeff(index)} if gap.has(index) else set()
        if not all(mark.is_polynomial() and sp.expand(mark).is_integer for mark in marks):
            return None
        near = {sp.expand(mark + k) for mark in marks for k in range(-_NEAR, _NEAR + 1)}
        inside = (x for x in near if self._place(low) <= self._place(x) <= self._place(high))
        return sorted(inside, key=self._place)

    def _pieces(self, value: sp.Expr, ends: list[sp.Expr]) -> Iterator[_Piece]:
        n, _, index, low, _ = self.span
        found = [
            _Piece(
                before + 1, end, _taken(value, {n: sp.Integer(_LARGE_N), index: self._place(end)})
            )
            for before, end in pairwise([low - 1, *ends])
        ]
        for own, group in groupby(found, lambda piece: piece.value):
            first, *others = group
            last = (others or [first])[-1].last
            yield _Piece(
                first.first,
                last,
                self._tidy(own.xreplace({index: last} if first.first == last else {})),
            )

    def _joined(self, pieces: list[_Piece]) -> list[_Piece]:
        """A piece goes if the form of a neighbour holds on it too."""
        for k, (left, right) in enumerate(pairwise(pieces)):
            for own, other in ((left, right), (right, left)):
                if self._holds_on(own, other.value):
                    whole = _Piece(left.first, right.last, other.value)
                    return self._joined([*pieces[:k], whole, *pieces[k + 2 :]])
        return pieces

    def _holds_on(self, piece: _Piece, value: sp.Expr) -> bool:
        if piece.first != piece.last:
            return bool(piece.value == value)
        n, sizes, index, _, _ = self.span
        points = (
            {n: sp.Integer(k), index: piece.last.subs(n, k)}
            for k in range(sizes.stop, sizes.stop + 3)
        )
        return all(self._agree(piece.value, value, point) for point in points)

    def _exceptions(self, value: sp.Expr, general: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Basic]]:
        n, sizes, index, low, high = self.span
        for size in sizes:
            for k in range(low.subs(n, size), high.subs(n, size) + 1):
                point = {n: sp.Integer(size), index: sp.Integer(k)}
                if not self._agree(true := _taken(value, point), _taken(general, point), point):
                    holds = sp.Eq(n, size) & sp.Eq(index, k) if low != high else sp.Eq(n, size)
                    yield true.xreplace(point), holds


def _taken(node: sp.Expr, point: Point) -> sp.Expr:
    """Return it in the cases that hold at a point."""
    if isinstance(node, sp.Piecewise):
        return _taken(next(x for x, holds in node.args if holds.xreplace(point)), point)
    return node.func(*(_taken(x, point) for x in node.args)) if node.has(sp.Piecewise) else node
