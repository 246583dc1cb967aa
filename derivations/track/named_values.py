"""Intermediate values, named in the order in which they are computed."""

from collections.abc import Iterator, Mapping

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..records.definitions import Definitions
from ..records.formula import Certainly


def cases(*branches: tuple[sp.Expr, sp.Basic]) -> sp.Expr:
    """A Piecewise that does not test its conditions for NaN, for where a NaN spreads anyway."""
    return sp.Piecewise(
        *((value, holds if holds.is_Atom else Certainly(holds)) for value, holds in branches)
    )


class NamedValues(Definitions):
    """Its names are those of the text, so one that is given two values is a slip."""

    def __init__(self, earlier: Mapping[sp.Symbol, sp.Expr] | None = None) -> None:
        super().__init__()
        for symbol, value in (earlier or {}).items():
            self.named(symbol.name, value, **symbol.assumptions0)

    def names(self, stem: str) -> Iterator[str]:
        yield stem
        raise KeyError(f"{stem} is defined twice")

    def let_complex(self, name: str, value: sp.Expr) -> sp.Expr:
        return self.let(name, value, commutative=True)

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
