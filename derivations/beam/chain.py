"""Intermediate values, named in the order in which they are computed."""

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..formula import Certainly


class Chain(dict[sp.Symbol, sp.Expr]):
    """The `where` of a formula, as it grows."""

    def let(self, name: str, value: sp.Expr) -> sp.Expr:
        """Name a real value. A number or a symbol needs no name."""
        return self._define(sp.Symbol(name, real=True), value)

    def let_complex(self, name: str, value: sp.Expr) -> sp.Expr:
        return self._define(sp.Symbol(name), value)

    def choose(self, name: str, holds: sp.Basic, value: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
        """Name the real value that a condition selects."""
        holds = holds if holds in (sp.true, sp.false) else Certainly(holds)
        return self.let(name, sp.Piecewise((value, holds), (otherwise, True)))

    def exact_product(self, name: str, left: sp.Expr, right: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """Return the rounded product and what rounding took from it."""
        rounded = self.let(name, left * right)
        return rounded, fma(left, right, -rounded)

    def _define(self, symbol: sp.Symbol, value: sp.Expr) -> sp.Expr:
        value = sp.S(value)
        if value.is_Atom:
            return value
        if self.setdefault(symbol, value) != value:
            raise KeyError(f"{symbol} is defined twice")
        return symbol
