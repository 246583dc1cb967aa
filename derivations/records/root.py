"""`Root`, the one class of ours that a formula may hold."""

from typing import Any

import mpmath
import numpy as np
import sympy as sp

from ...evaluation.digits import Digits

_LAMBDIFIED: list[tuple["Root", list[sp.Symbol]]] = []


class Root(sp.Expr):  # type: ignore[misc]
    """`Root(f, x, low, high)`: the x in low .. high at which f is zero.

    f must change sign between the limits, once, which makes the branch certain. Without a
    change of sign the generated function refuses.

    Two more forms are for reading and for SymPy, and do not compile. `Root(f, x, low, high, j)` is
    the j-th root above low, where a double root counts twice, or high if there are fewer.
    `Root(polynomial, x, j)` is the j-th of its complex roots, from left to right.
    """

    is_commutative = True

    def __new__(
        cls, function: sp.Expr, unknown: sp.Symbol, low: Any, high: Any = None, number: Any = None
    ) -> Any:
        which = (sp.S(part) for part in (low, high, number) if part is not None)
        return sp.Expr.__new__(cls, sp.S(function), unknown, *which)

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        function, unknown, *which = self.args
        return set((function.free_symbols - {unknown}) | sp.Tuple(*which).free_symbols)

    @property
    def bound_symbols(self) -> list[sp.Symbol]:
        return [self.args[1]]

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    @property
    def is_bracketed(self) -> bool:
        return len(self.args) == 4

    def _eval_is_real(self) -> bool | None:
        return len(self.args) > 3 or None

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr:
        function, unknown, *which = self.args
        if not old.has(unknown):
            if new.has(unknown):  # which would be captured
                unknown, function = (other := unknown.as_dummy()), function.subs(unknown, other)
            function = function._subs(old, new)
        return Root(function, unknown, *(part._subs(old, new) for part in which)).in_floats()

    def in_floats(self) -> sp.Expr:
        """Return its value if it is a number that holds floats, as SymPy's functions do."""
        floats = () if self.free_symbols else self.atoms(sp.Float)
        return self._eval_evalf(max(x._prec for x in floats)) if floats else self

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        function, unknown = self.args[:2]
        return (-_slope(function, symbol) / _slope(function, unknown)).subs(unknown, self)

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        if self.free_symbols:
            return None
        return sp.Expr._from_mpmath(_value(self, {}, precision), precision)

    def _latex(self, printer: Any) -> str:
        function, unknown, *which = map(printer._print, self.args)
        if self.is_bracketed:
            bracket = rf"{which[0]} \le {unknown} \le {which[1]}"
            return rf"\operatorname{{root}}\left[{function},\ {bracket}\right]"
        among = unknown if len(which) == 1 else f"{unknown} > {which[0]}"
        return rf"\operatorname{{root}}_{{{which[-1]}}}\left[{function},\ {among}\right]"

    def _pythoncode(self, printer: Any) -> str:
        symbols = sorted(self.free_symbols, key=sp.default_sort_key)
        _LAMBDIFIED.append((self, symbols))
        operands = ", ".join([str(len(_LAMBDIFIED) - 1), *map(printer._print, symbols)])
        return f"{printer._module_format(f'{__name__}.lambdified_root')}({operands})"

    _numpycode = _scipycode = _mpmathcode = _lambdacode = _pythoncode


def complex_root(square: sp.Expr) -> sp.Expr:
    """Return the square root, written so that NumPy too takes that of a negative number."""
    return sp.Piecewise((sp.sqrt(square), square >= 0), (sp.I * sp.sqrt(-square), True))


def lambdified_root(number: int, *values: Any) -> Any:
    """What the code of SymPy's `lambdify` calls."""
    root, symbols = _LAMBDIFIED[number]

    def at(*point: Any) -> Any:
        given = dict(zip(symbols, map(mpmath.mpmathify, point), strict=True))
        return _value(root, given, mpmath.mp.prec)

    if any(isinstance(value, mpmath.mpf) for value in values):
        return at(*values)
    kind = float if root.is_real else complex
    return np.vectorize(at, otypes=[kind])(*values)[()] if values else kind(at())


def _value(root: Root, given: dict[sp.Symbol, Any], precision: int) -> Any:
    """SymPy asks at many precisions. In steps, most of them meet a root that was found before."""
    with mpmath.workprec(128 * (precision // 128 + 2)):
        try:
            return Digits(given, mpmath.mp.dps - 15).value(root)
        except ZeroDivisionError:
            return mpmath.nan


def _slope(function: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """SymPy would differentiate a determinant through its inverse, which a root lacks."""
    if not isinstance(function, sp.Determinant):
        return function.diff(symbol)
    rows = function.arg.tolist()
    changed = (
        [*rows[:k], [entry.diff(symbol) for entry in row], *rows[k + 1 :]]
        for k, row in enumerate(rows)
        if any(entry.has(symbol) for entry in row)
    )
    return sp.Add(*(sp.Determinant(sp.ImmutableMatrix(matrix)) for matrix in changed))
