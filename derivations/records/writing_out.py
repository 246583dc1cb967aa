"""Puts values and named steps into a formula, and solves its recurrence."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import mpmath
import sympy as sp

from ...evaluation.digits import Digits, SlowSeriesError
from ...evaluation.terms import needed_definitions, symbols_in, with_indexed_steps
from ..algebra.field import TooManyTermsError, atoms_of
from ..algebra.shortening import factored, length
from .linear_system import NeedsValuesError, is_square_root, solved, tree_size
from .recurrence import DETERMINANT, Recurrence, Repeated, linear_in, plain_sum
from .root import Root

MOST_UNKNOWNS = 5000
_MOST_CASES = 60  # of an index that is written as cases
_LARGEST_EXACT = 300  # nodes of an irrational number that stays exact
_LARGEST_EXPANDED = 30  # nodes of which SymPy may seek the real part
_MOST_SPLITS = 4
_LARGEST_TREE = 200_000
_DIGITS = 50  # to which a larger one is rounded, beyond those that may cancel
_LONGEST_CHAIN = 40  # of steps that are put in by recursion


def written_out(
    expression: sp.Expr,
    where: Mapping[sp.Symbol, sp.Expr],
    recurrence: Recurrence | None,
    values: Mapping[sp.Symbol, Any],
) -> sp.Expr:
    """Return it with its steps and the values put in. It is in floats if any value is one."""
    given = {symbol: _exact(value) for symbol, value in values.items()}
    try:
        whole = (writer := Writer(where, given, recurrence)).whole(expression)
    except TooManyTermsError:
        whole = None
    if whole is None or tree_size(whole) > _LARGEST_TREE:
        raise NeedsValuesError(
            "it is too large. Give more arguments as numbers, or use `expression` and `where`."
        )
    has_floats = any(isinstance(value, float | sp.Float) for value in values.values())
    if symbols_in(whole):
        return sp.nfloat(whole) if has_floats else whole
    if (number := writer.rounded(whole)) is sp.nan:
        whole = number = _limit(expression, where, recurrence, given)
    return number.evalf(15) if has_floats else whole


def _limit(
    expression: sp.Expr,
    where: Mapping[sp.Symbol, sp.Expr],
    recurrence: Recurrence | None,
    given: Mapping[sp.Symbol, sp.Expr],
) -> sp.Expr:
    """Return the value that it tends to at a 0/0, as where two roots meet, or else NaN."""
    for symbol in (s for s in reversed(list(given)) if not s.is_integer and given[s].is_number):
        near = []
        for step in (sp.Rational(1, 10**20), sp.Rational(1, 10**24)):
            moved = {**given, symbol: given[symbol] * (1 + step) or step}
            writer = Writer(where, moved, recurrence, digits=3 * _DIGITS)
            near.append(writer.rounded(writer.whole(expression)))
        if all(x.is_real for x in near) and abs(near[0] - near[1]) <= abs(near[1]) / 10**16:
            return near[1].evalf(20)
    return sp.nan


class Writer:
    """Substitutes from the inside out, and only in the cases that hold."""

    def __init__(
        self,
        where: Mapping[sp.Symbol, sp.Expr],
        given: Mapping[sp.Basic, sp.Basic],
        recurrence: Recurrence | None = None,
        digits: int = _DIGITS,
    ) -> None:
        self.where, self.given, self.recurrence, self.digits = where, given, recurrence, digits
        self._done: dict[sp.Basic, sp.Basic] = dict(given)
        self._angles: set[sp.Expr] = set()
        self._in_tests = self  # which leaves an index as it is, since a test is not differentiated

    def whole(self, expression: sp.Expr, splits: int = _MOST_SPLITS) -> sp.Expr:
        """Return it written out. A step by cases that other tests depend on is split on first.

        SymPy would multiply such tests out, into a form that its own `lambdify` fails on.
        """
        for symbol in (
            self.where if len(self.where) > _LONGEST_CHAIN and not self.recurrence else ()
        ):
            with suppress(TypeError, ValueError, ZeroDivisionError):  # of a case that does not hold
                self.put(symbol)
        parts = sp.Tuple(expression, *self.where.values())
        tests = (pair.cond for node in parts.atoms(sp.Piecewise) for pair in node.args)
        for symbol, value in needed_definitions(self.where, *tests).items() if splits else ():
            is_open = isinstance(value, sp.Piecewise) and symbol not in self.given
            if is_open and len(arms := self._open_cases(value)) > 1:
                return sp.Piecewise(*self._split(expression, arms, splits - 1))
        if any(isinstance(value, sp.Min) and value.has(sp.floor) for value in self.where.values()):
            self._in_tests = _WithFloors(self.where, self.given, self.recurrence)
        return self._step(self.put(expression))

    def _split(
        self, expression: sp.Expr, tests: Sequence[sp.Basic], splits: int
    ) -> Iterator[tuple[sp.Expr, sp.Basic]]:
        for k, holds in enumerate(tests):
            known = dict.fromkeys(tests[:k], sp.false) | {holds: sp.true}
            inner = Writer(self.where, {**self.given, **known}, self.recurrence)
            yield inner.whole(expression, splits), self.put(holds)

    def _open_cases(self, node: sp.Piecewise) -> list[sp.Basic]:
        """Return the tests, as they are written, up to the first that is known to hold."""
        tests = []
        for holds in (pair.cond for pair in node.args):
            if (known := self._in_tests.put(holds)) != sp.false:
                tests.append(holds)
            if known == sp.true:
                break
        return tests

    def put(self, node: sp.Basic) -> Any:
        if node not in self._done:
            self._done[node] = self._written(node)
        return self._done[node]

    def _written(self, node: sp.Basic) -> sp.Basic:
        if node in self.where:
            return self._step(self.put(sp.S(self.where[node])))
        if node.is_Atom and not isinstance(node, sp.Indexed):
            return node
        if isinstance(node, sp.Piecewise):
            values = {pair.cond: pair.expr for pair in reversed(node.args)}
            arms = [(self.put(values[x]), self._in_tests.put(x)) for x in self._open_cases(node)]
            arms = [(sp.nan if value.has(sp.zoo) else value, holds) for value, holds in arms]
            return sp.Piecewise(*arms) if arms else sp.nan
        if self.recurrence and isinstance(node, sp.Indexed):
            return self._unknown(node.base, self._in_tests.put(node.indices[0]))
        if self.recurrence and isinstance(node, DETERMINANT):
            return self._determinant(node.args[0])
        if isinstance(node, sp.Sum) and self.recurrence and node.has(sp.Indexed):
            return sp.Add(*self._each(Repeated(node.function, *node.limits[0])))
        if isinstance(node, Root) and node.args[1] in self.where:  # its unknown is named after it
            inside = Writer(self.where, {**self.given, node.args[1]: node.args[1]}, self.recurrence)
            return Root(*map(inside.put, node.args))
        return self._rebuilt(node, tuple(map(self.put, node.args)))

    def _rebuilt(self, node: sp.Basic, operands: tuple[Any, ...]) -> sp.Basic:
        if isinstance(node, sp.cosh | sp.sinh) and operands[0].is_number:
            self._angles.add(operands[0])
        if operands == node.args:
            return node
        if isinstance(node, sp.re | sp.im) and tree_size(operands[0]) > _LARGEST_EXPANDED:
            return self._step(_lazily(node.func, operands[0]))
        if node.is_Pow and _is_surd(operands[0]) and operands[1].is_Integer:
            return sp.expand(sp.radsimp(sp.expand(sp.Pow(*operands))))
        return (plain_sum if isinstance(node, sp.Sum) else node.func)(*operands)

    def _step(self, value: sp.Expr) -> sp.Expr:
        if isinstance(value, sp.Min) and len(value.args) == 2:
            return _index_by_cases(value)
        if (
            tree_size(value) < _LARGEST_EXACT
            and not value.has(sp.Piecewise)
            and any(map(is_square_root, atoms_of(value)))
        ):
            value = min(value, factored(sp.expand(value)), key=length)
        is_vast = tree_size(value) > _LARGEST_EXACT and not symbols_in(value)
        return self.rounded(value) if is_vast else value

    def rounded(self, number: sp.Expr) -> sp.Expr:
        """Return it with as many digits as hyperbolic functions could cancel, and more."""
        with mpmath.workdps(15):
            at_risk = sum(abs(Digits({}, 15).value(angle)) for angle in self._angles)
        if number.has(sp.nan, sp.zoo):
            return sp.nan
        digits = self.digits + int(min(2 * at_risk, 20_000))
        try:
            rough, fine = (_in_digits(number, count) for count in (digits + 20, digits + 50))
        except ZeroDivisionError:
            return sp.nan
        except SlowSeriesError as error:
            raise NeedsValuesError(f"{error}. Give the number of terms, as in N=100.") from None
        with mpmath.workdps(digits):
            if not mpmath.isfinite(fine):
                return sp.nan
            if abs(fine - rough) * 1e20 > abs(fine):  # which is all rounding: a zero, or 0/0
                return sp.S.Zero if abs(fine) * 1e10 < abs(rough) else sp.nan
            return sp.Expr._from_mpmath(+fine, mpmath.mp.prec)

    def _each(self, repeated: Repeated, writer: "Writer | None" = None) -> Iterator[Any]:
        """Yield its repeats, with the steps that do not depend on the index put in."""
        writer = writer or self
        if (when := writer.put(repeated.when)) == sp.false:
            return
        first, last = writer.put(repeated.first), writer.put(repeated.last)
        if last.is_infinite:
            hint = f" Give a whole number for {repeated.last}." * repeated.last.is_Symbol
            raise NeedsValuesError(f"its equations are infinitely many.{hint}")
        if when != sp.true or not (first.is_Integer and last.is_Integer):
            names = ", ".join(sorted(map(str, sp.Tuple(when, first, last).free_symbols)))
            raise NeedsValuesError(f"it is a recurrence. Give a whole number for {names}.")
        if last - first > MOST_UNKNOWNS:
            raise NeedsValuesError(f"its recurrence has more than {MOST_UNKNOWNS} unknowns.")
        item = with_indexed_steps(repeated.item, self.where)
        for k in range(first, last + 1):
            at = {repeated.index: sp.Integer(k)} if repeated.index is not None else {}
            yield writer.put(item.xreplace(at))

    def _system(self, writer: "Writer") -> tuple[list[sp.Indexed], list[dict[Any, sp.Expr]]]:
        """Return the unknowns, and each equation's factors of them and of 1."""
        assert self.recurrence
        sides = (
            Repeated(e.item.lhs - e.item.rhs, e.index, e.first, e.last, e.when)
            for e in self.recurrence.equations
        )

        def with_terms(row: sp.Expr) -> sp.Expr:
            """The unknowns inside a sum must come out of it."""
            sums = (own for own in row.atoms(sp.Sum) if own.has(sp.Indexed))
            terms = {x: self._each(Repeated(x.function, *x.limits[0]), writer) for x in sums}
            return row.xreplace({own: sp.Add(*each) for own, each in terms.items()})

        rows = [
            linear_in(with_terms(row) if side.item.has(sp.Sum) else row)
            for side in sides
            for row in self._each(side, writer)
        ]
        return list(dict.fromkeys(key for row in rows for key in row if key != 1)), rows

    def _determinant(self, trial: sp.Symbol) -> sp.Expr:
        assert self.recurrence
        unknowns, rows = self._system(
            Writer(self.where, {**self.given, self.recurrence.eigenvalue: trial})
        )
        entries = [[row.get(unknown, 0) for unknown in unknowns] for row in rows]
        return sp.Determinant(sp.ImmutableMatrix(entries))

    @cached_property
    def _solution(self) -> dict[sp.Indexed, sp.Expr]:
        assert self.recurrence
        given, eigenvalue = dict(self.given), self.recurrence.eigenvalue
        if eigenvalue is None:
            return solved(*self._system(writer := Writer(self.where, given)), writer.rounded)
        if symbols_in(root := self.put(eigenvalue)):
            names = ", ".join(sorted(map(str, symbols_in(root))))
            raise NeedsValuesError(f"a mode of this beam is found in numbers. Give {names}.")
        self._system(rough := Writer(self.where, given | {eigenvalue: self.rounded(root)}))
        given[eigenvalue] = rough.rounded(root)
        unknowns, rows = self._system(writer := Writer(self.where, given))
        # So near a root, the response to any load is the mode: one step of inverse iteration.
        loaded = [row | {sp.S.One: sp.Rational(1, k + 2)} for k, row in enumerate(rows)]
        mode = solved(unknowns, loaded, writer.rounded)
        peaks = (x for peak in self.recurrence.peaks for x in self._each(peak, writer))
        largest = max((writer.rounded(peak.xreplace(mode)) for peak in peaks), key=abs)
        return {unknown: value / largest for unknown, value in mode.items()}

    def _unknown(self, base: sp.IndexedBase, index: sp.Expr) -> sp.Expr:
        own = {x.indices[0]: value for x, value in self._solution.items() if x.base == base}
        if index.is_Integer:
            return own.get(index, sp.nan)
        return sp.Piecewise(*((own[k], sp.Eq(index, k)) for k in sorted(own)))


def _in_digits(number: sp.Expr, digits: int) -> Any:
    with mpmath.workdps(digits):
        return mpmath.mpmathify(Digits({}, digits - 15).value(number))


class _WithFloors(Writer):
    def _step(self, value: sp.Expr) -> sp.Expr:
        return value if isinstance(value, sp.Min) else super()._step(value)


def _lazily(part: Any, value: sp.Expr) -> sp.Expr:
    """Return re or im of it. Inside a sum of one term, `subs` does not multiply it out."""
    once = (sp.Dummy("k", integer=True), sp.S.One, sp.S.One)
    return part(plain_sum(value, once) if symbols_in(value) else value, evaluate=False)


def _is_surd(number: sp.Expr) -> bool:
    """Whether it is like sqrt(3) - 2, whose powers are as short."""
    roots = atoms_of(number)
    return bool(number.is_Add and len(roots) == 1 and is_square_root(*roots))


def _index_by_cases(index: sp.Min) -> sp.Expr:
    """Write Min(floor(y), 2) as 0, 1 or 2 by cases, which SymPy can differentiate."""
    last, whole = index.args
    if not (last.is_Integer and last < _MOST_CASES and isinstance(whole, sp.floor)):
        return index
    return sp.Piecewise(*((k, whole.args[0] < k + 1) for k in range(last)), (last, True))


def _exact(value: Any) -> sp.Expr:
    """Return a value as SymPy has it, and a decimal as the fraction that was typed."""
    if isinstance(value, str):
        raise TypeError(f"give a number or a SymPy expression, not the text {value!r}.")
    if isinstance(value, float) or (isinstance(value, sp.Float) and value._prec <= 53):
        return sp.Rational(repr(float(value)))
    return sp.sympify(value, strict=True)
