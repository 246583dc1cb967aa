"""Confirms a solution that was written down, by putting it into its equations."""

import sympy as sp


def confirm(statement: str, *residuals: sp.Expr) -> None:
    """Raise unless SymPy reduces every residual to zero, which makes the statement true."""
    for residual in residuals:
        if sp.expand(sp.numer(sp.together(residual))) != 0 and sp.simplify(residual) != 0:
            raise ArithmeticError(f"substitution does not confirm that {statement}")
