"""The short symbols by which a page prints results, and the words in prose that are symbols."""

import re
from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from ..derivations import Derivation, Formula
from ..derivations.records.lettering import GREEK, name_latex

_DIMENSIONS = {"m": "length", "N": "force", "Pa": "stress", "kg": "mass", "s": "time"}
_ALWAYS = set(GREEK) - {"ell", "infty"}


def result_symbol(formula: Formula) -> sp.Symbol | str:
    """Return the symbol for the left of its equation, or its name if the record has none."""
    taken = {argument.symbol.name for argument in formula.arguments}
    taken |= {symbol.name for symbol in formula.named_steps}
    free = (sp.Symbol(name) for name in formula.symbol.split() if name not in taken)
    return next(free, formula.name)


def description(formula: Formula) -> str:
    """Return the meaning and the unit as a sentence."""
    return replace(formula, unit=unit_text(formula.unit) or "1").description


def unit_text(unit: str) -> str:
    """Return a unit with raised powers, and nothing for one that the record leaves open."""
    raised = re.sub(r"\^([234])(?![\d./])", lambda found: "²³⁴"[int(found[1]) - 2], unit)
    return "" if "any" in unit.split("/") else raised


def prose_symbols(derivation: Derivation) -> dict[str, str]:
    """Return the LaTeX of the derivation's symbols, and of the Greek letters."""
    symbols: set[sp.Basic] = set()
    steps = [*derivation.steps]
    for formula in derivation.formulas:
        symbols |= {argument.symbol for argument in formula.arguments} | set(formula.where)
        steps += formula.steps
    for equation in (equation for step in steps for equation in step.equations):
        for side in equation if isinstance(equation, tuple) else [equation]:
            symbols |= side.atoms(sp.Symbol) if isinstance(side, sp.Basic) else set()
    names = sorted({name for x in symbols if _is_no_word(name := str(x.name))} | _ALWAYS)
    return {name: name_latex(name) for name in names}


def _is_no_word(name: str) -> bool:
    head = re.fullmatch(r"Δ?([A-Za-z]+)(\d+|_[A-Za-z0-9]{1,6})?", name)
    is_short = head and (len(head[1]) == 1 or head[1] in GREEK or name in ("EI", "EA", "GA"))
    return bool(is_short)


def with_dimensions(derivation: Derivation, units: Mapping[str, str]) -> Derivation:
    """Return it with length and force for m and N, since a user's file may be in any units.

    `units` has those of the parameters, by name.
    """

    def dimension(unit: str) -> str:
        plain = re.sub(r"[A-Za-z]+", lambda word: _DIMENSIONS.get(word[0], word[0]), unit)
        return plain.replace(" ", "·")

    def changed(formula: Formula) -> Formula:
        arguments = [
            replace(a, unit=dimension(units.get(a.symbol.name, a.unit))) for a in formula.arguments
        ]
        return replace(formula, arguments=arguments, unit=dimension(formula.unit))

    return replace(derivation, formulas=list(map(changed, derivation.formulas)))
