"""Named steps that change with the index of a sum, and are printed with it, as A[m] is."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.shortening import length, replaced, shortened
from ..records.definitions import Definitions

m = sp.Symbol("m", integer=True, positive=True)


class IndexedSteps(Definitions):
    """The algebra is done in plain symbols, which get their index when they are printed."""

    def __init__(self, taken: Sequence[sp.Symbol] = ()) -> None:
        super().__init__(symbol.name for symbol in taken)
        self.labels: dict[sp.Basic, sp.Basic] = {}

    def indexed(self, symbol: sp.Symbol, value: sp.Expr, index: sp.Symbol = m) -> sp.Symbol:
        self.where[symbol], self.labels[symbol] = value, sp.IndexedBase(symbol.name)[index]
        return symbol

    def brief(
        self, stem: str, value: sp.Expr, longest: float = 0, by: Sequence[sp.Basic] = ()
    ) -> sp.Expr:
        """Name the shortest form of a value, if that is longer than `longest`."""
        value = min(value, shortened(value), shortened(value, by), key=length)
        is_short = value.is_Atom or length(value) <= longest
        return value if is_short else self.indexed(self.symbol(stem), value)

    def labelled(self, node: sp.Expr) -> sp.Expr:
        return replaced(node, self.labels)

    def printed_steps(self) -> dict[sp.Symbol, sp.Expr]:
        return {self.labelled(symbol): self.labelled(x) for symbol, x in self.where.items()}
