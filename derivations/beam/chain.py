"""Intermediate values, named in the order in which they are computed."""

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..formula import Certainly


def cases(*branches: tuple[sp.Expr, sp.Basic]) -> sp.Expr:
    """A Piecewise that does not test its conditions for NaN, for where a NaN spreads anyway."""
    return sp.Piecewise(
        *((value, holds if holds.is_Atom else Certainly(holds)) for value, holds in branches)
    )


class Chain(dict[sp.Symbol, sp.Expr]):
    """The `where` of a formula, as it grows."""

    def let(self, name: str, value: sp.Expr) -> sp.Expr:
        """Name a real value. A number or a symbol needs no name."""
        return self._define(sp.Symbol(name, real=True), value)

    def let_complex(self, name: str, value: sp.Expr) -> sp.Expr:
        return self._define(sp.Symbol(name), value)

    def choose_complex(
        self, name: str, holds: sp.Basic, value: sp.Expr, otherwise: sp.Expr
    ) -> sp.Expr:
        return self.let_complex(name, cases((value, holds), (otherwise, sp.true)))

    def choose(self, name: str, holds: sp.Basic, value: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
        """Name the real value that a condition selects."""
        return self.let(name, cases((value, holds), (otherwise, sp.true)))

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
