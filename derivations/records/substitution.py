"""Confirms a solution that was written down, by putting it into its equations."""

import sympy as sp


def confirm(statement: str, *residuals: sp.Expr | sp.MatrixBase) -> None:
    """Raise unless SymPy reduces every residual to zero, which makes the statement true."""
    for residual in residuals:
        for entry in residual if isinstance(residual, sp.MatrixBase) else [sp.S(residual)]:
            if not _vanishes(entry):
                raise ArithmeticError(f"substitution does not confirm that {statement}")


def _vanishes(residual: sp.Expr) -> bool:
    """The quick ways come first. `simplify` may take minutes."""
    return bool(
        residual == 0
        or sp.expand(residual.as_numer_denom()[0]) == 0
        or sp.expand(sp.numer(sp.together(residual))) == 0
        or sp.simplify(residual) == 0
    )
