"""The short symbols by which a page prints results, and the words in prose that are symbols."""

import re

import sympy as sp

from ..derivations import Derivation, Formula
from ..derivations.lettering import GREEK, name_latex

# A word of a function's name or meaning, and the field's symbols for it, in order of choice.
_CUSTOMARY = {
    "meridional force": "N_s",
    "hoop force": "N_theta",
    "meridional moment": "M_s",
    "critical speed": "V_cr",
    "green": "G",
    "reaction moment": "M_R",
    "reaction": "R F_R",
    "slope": "theta varphi",
    "deflection": "w u Delta",
    "displacement": "Delta u",
    "moment": "M",
    "shear": "Q V",
    "velocity": "v",
    "stress": "sigma",
    "hoop": "sigma_theta",
    "radial": "sigma_r",
    "pressure": "p",
    "force": "N F",
    "area": "A",
    "volume": "V",
    "stiffness": "k K",
}
_UNITS = {"hoop": "Pa", "radial": "Pa", "stress": "Pa", "displacement": "m", "force": "N"}
_WORDS_TOO = {"a", "A", "I"}


def result_symbol(formula: Formula) -> sp.Symbol | str:
    """Return the symbol for the left of its equation. Where none is customary, that is its name."""
    taken = {argument.symbol.name for argument in formula.arguments}
    taken |= {symbol.name for symbol in formula.definitions_for(formula.printed)}
    choices = formula.symbol.split() or {"rad/s": ["omega"], "Hz": ["f"]}.get(formula.unit, [])
    is_derived = re.search(r"_(best|leading|influence|correction)(_|$)", formula.name)
    for text in () if is_derived else (formula.name.replace("_", " "), formula.meaning.lower()):
        for word, symbols in _CUSTOMARY.items():
            is_named = re.match(rf"(the )?(\w+ )?{word}\b", text)
            if not choices and is_named and formula.unit.startswith(_UNITS.get(word, "")):
                choices = symbols.split()
    return next((sp.Symbol(name) for name in choices if name not in taken), formula.name)


def prose_symbols(derivation: Derivation) -> dict[str, str]:
    """Return the LaTeX of the derivation's symbols, but for those that could be plain words."""
    symbols: set[sp.Basic] = set()
    steps = [*derivation.steps]
    for formula in derivation.formulas:
        symbols |= {argument.symbol for argument in formula.arguments} | set(formula.where)
        steps += formula.steps
    for equation in (equation for step in steps for equation in step.equations):
        for side in equation if isinstance(equation, tuple) else [equation]:
            symbols |= side.atoms(sp.Symbol) if isinstance(side, sp.Basic) else set()
    names = sorted(name for symbol in symbols if _is_no_word(name := str(symbol.name)))
    return {name: name_latex(name) for name in names}


def _is_no_word(name: str) -> bool:
    head = re.fullmatch(r"([A-Za-z]+)(\d+|_[A-Za-z0-9]{1,6})?", name)
    is_short = head and (len(head[1]) == 1 or head[1] in GREEK or name in ("EI", "EA", "GA"))
    return bool(is_short) and name not in _WORDS_TOO
