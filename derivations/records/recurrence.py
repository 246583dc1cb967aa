"""Linear equations that define a formula's unknowns, where no closed form does."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

DETERMINANT = sp.Function("Delta")


@dataclass(frozen=True)
class Repeated:
    """An equation or a value, for each `index` from `first` to `last`, where `when` holds."""

    item: sp.Basic
    index: sp.Symbol | None = None
    first: sp.Expr = sp.S.Zero
    last: sp.Expr = sp.S.Zero
    when: sp.Basic = sp.true

    @property
    def parts(self) -> tuple[sp.Basic, ...]:
        return self.item, self.first, self.last, self.when


@dataclass(frozen=True)
class Recurrence:
    """Its unknowns are the indexed symbols in the equations, such as M[i].

    With an `eigenvalue` they are homogeneous, and Delta(eigenvalue) is their determinant. Their
    solution is then scaled so that the largest of the `peaks` is 1.
    """

    equations: tuple[Repeated, ...]
    eigenvalue: sp.Symbol | None = None
    peaks: tuple[Repeated, ...] = ()

    def parts(self) -> Iterator[sp.Basic]:
        for repeated in (*self.equations, *self.peaks):
            yield from repeated.parts


def plain_sum(term: sp.Expr, *limits: Sequence[sp.Expr]) -> sp.Sum:
    """Return SymPy's sum, whose constructor would multiply out the cases of all its factors."""
    total = sp.Expr.__new__(sp.Sum, term, *(sp.Tuple(*limit) for limit in limits))
    total.is_commutative = True
    return total


def linear_in(total: sp.Expr, symbols: Container[sp.Basic] = ()) -> dict[sp.Expr, sp.Expr]:
    """Return the factor of each indexed symbol, of each of the symbols, and of 1."""
    if isinstance(total, sp.Indexed) or total in symbols:
        return {total: sp.S.One}
    parts = (
        [linear_in(part, symbols) for part in total.args] if total.is_Add or total.is_Mul else []
    )
    varying = [part for part in parts if set(part) != {1}]
    if not varying:
        return {sp.S.One: total}
    if total.is_Mul:
        factor = sp.Mul(*(part[sp.S.One] for part in parts if set(part) == {1}))
        return {key: factor * value for key, value in varying[0].items()}
    keys = dict.fromkeys(key for part in parts for key in part)
    return {key: sp.Add(*(part.get(key, 0) for part in parts)) for key in keys}
