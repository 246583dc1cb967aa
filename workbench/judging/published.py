"""Compares printed figures and formulas with the derived ones."""

import sympy as sp

from ...derivations import Formula
from ...derivations.records.typeset import equations_latex
from ...publish.verdict import PublishedResult
from ...verify.findings import Published, PublishedFormula


def compare_figure(figure: Published) -> PublishedResult:
    return PublishedResult(
        label=figure.label,
        printed=f"{figure.printed:.12g}",
        computed=f"{figure.computed:.{max(7, len(f'{figure.printed:.12g}'))}g}",
        agrees=bool(abs(figure.printed - figure.computed) <= figure.tolerance),
        cause=figure.cause,
    )


def compare_formula(published: PublishedFormula, formula: Formula) -> PublishedResult:
    symbols = {argument.symbol.name: argument.symbol for argument in formula.arguments}

    def in_own_symbols(value: object) -> sp.Expr:
        expression = sp.S(value)
        return expression.xreplace({s: symbols.get(s.name, s) for s in expression.free_symbols})

    fixed = {symbols[name]: in_own_symbols(value) for name, value in (published.at or {}).items()}
    derived = formula.written_out().subs(fixed, simultaneous=True)
    printed = in_own_symbols(published.printed)
    return PublishedResult(
        label=published.label,
        printed=equations_latex([printed])[0],
        computed=equations_latex([derived])[0],
        agrees=_is_zero(derived - printed),
        cause=published.cause,
        is_latex=True,
    )


def _is_zero(difference: sp.Expr) -> bool:
    """Whether SymPy reduces it to zero, as it stands or for even and odd integers in turn."""
    cases = [difference]
    if difference.has(sp.Mod, sp.floor) or any(p.base == -1 for p in difference.atoms(sp.Pow)):
        for whole in (symbol for symbol in difference.free_symbols if symbol.is_integer):
            half = sp.Dummy(integer=True, positive=whole.is_positive)
            cases = [case.subs(whole, 2 * half - odd) for case in cases for odd in (0, 1)]
    return all(sp.expand(case) == 0 or sp.simplify(case) == 0 for case in cases)
