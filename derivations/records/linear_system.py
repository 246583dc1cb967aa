"""Solves a recurrence's equations, once they are written out."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import fmpq_mpoly_ctx

from ...evaluation.terms import symbols_in
from ..algebra.elimination import Elimination
from ..algebra.field import as_sympy, as_value, atoms_of
from ..algebra.tidying import tidy


class NeedsValuesError(ValueError):
    """A recurrence cannot be written out without more of its arguments."""


def solved(
    unknowns: Sequence[sp.Indexed],
    rows: Sequence[dict[Any, sp.Expr]],
    rounded: Callable[[sp.Expr], sp.Expr],
) -> dict[sp.Indexed, sp.Expr]:
    """Solve exactly, but with irrational numbers rounded unless they are square roots."""
    atoms = set[sp.Expr]().union(*(atoms_of(x) for row in rows for x in row.values()))
    numbers = {x: sp.Rational(_real(rounded(x))) for x in atoms if _is_rounded(x, atoms)}
    symbols = sorted(atoms - set(numbers), key=sp.default_sort_key)
    generators = fmpq_mpoly_ctx.get(("y", max(len(symbols), 1)), "lex").gens()
    variables = dict(zip(symbols, generators, strict=False))
    variables |= {x: as_value(number, {}) for x, number in numbers.items()}
    column = {unknown: k for k, unknown in enumerate(unknowns)}
    exact = [{key: as_value(x, variables) for key, x in row.items()} for row in rows]
    matrix = [{column[key]: x for key, x in row.items() if key != 1 and x} for row in exact]
    elimination = Elimination(dict(enumerate(matrix)), column.values())
    if elimination.free_columns:
        raise NeedsValuesError("its equations have no single solution at these values.")
    found = elimination.solve({k: -row[sp.S.One] for k, row in enumerate(exact) if row.get(1)})
    values = {
        x: as_sympy(found.get(k, as_value(sp.S.Zero, {})), symbols) for x, k in column.items()
    }
    if numbers:
        digits = int(rounded(sp.S.One)._prec * 0.3)
        return {x: sp.nfloat(value, digits) for x, value in values.items()}
    return {x: tidy(value) if tree_size(value) < 2000 else value for x, value in values.items()}


def _real(number: sp.Expr) -> sp.Expr:
    if abs(sp.im(number)) > abs(sp.re(number)) / 10**30:
        raise NeedsValuesError("its equations are complex at these values.")
    return sp.re(number)


def _is_rounded(atom: sp.Expr, atoms: set[sp.Expr]) -> bool:
    """Square roots of numbers stay exact among symbols."""
    is_root = is_square_root(atom)
    return not symbols_in(atom) and not (is_root and any(map(symbols_in, atoms)))


def is_square_root(atom: sp.Expr) -> bool:
    return bool(atom.is_Pow and atom.base.is_Rational and atom.exp == sp.S.Half)


@lru_cache(maxsize=2**16)
def tree_size(node: sp.Basic) -> int:
    """Return the number of nodes, with a shared part counted each time."""
    return 1 + sum(map(tree_size, node.args))
