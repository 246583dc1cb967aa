"""The short symbols by which a page prints results, and the words in prose that are symbols."""

import re
from dataclasses import replace

import sympy as sp

from ..derivations import Derivation, Formula
from ..derivations.lettering import GREEK, name_latex

# A word of a function's name or meaning, and the field's symbols for it, in order of choice.
_CUSTOMARY = {
    "influence": "eta",
    "meridional correction": "ΔN_s",
    "hoop correction": "ΔN_theta",
    "meridional force": "N_s",
    "hoop force": "N_theta",
    "meridional moment": "M_s",
    "critical speed": "V_cr",
    "speed": "V",
    "buckling load": "P_cr",
    "torsion constant": "J",
    "meridional curvature": "k_1",
    "hoop curvature": "k_2",
    "mean curvature": "H k_m",
    "gaussian curvature": "K",
    "arc length": "s",
    "acceleration": "a",
    "elongation": "Delta",
    "green": "G",
    "reaction moment": "M_R",
    "reaction": "R F_R",
    "slope": "theta varphi",
    "deflection": "w u Delta",
    "displacement": "Delta u",
    "moment": "M",
    "shear": "Q V S",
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
_ALWAYS = set(GREEK) - {"ell", "infty"}


def result_symbol(formula: Formula) -> sp.Symbol | str:
    """Return the symbol for the left of its equation. Where none is customary, that is its name."""
    taken = {argument.symbol.name for argument in formula.arguments}
    taken |= {symbol.name for symbol in formula.definitions_for(formula.printed)}
    choices = formula.symbol.split() or {"rad/s": ["omega"], "Hz": ["f"]}.get(formula.unit, [])
    if best := re.search(r"_best_(\w+)$", formula.name):
        choices = choices or [f"{best[1]}_best"]
    name = "influence" if formula.name.endswith("_influence") else formula.name.replace("_", " ")
    for text in (name, formula.meaning.lower()):
        for word, symbols in _CUSTOMARY.items():
            is_named = re.match(rf"(the )?(\w+ )?{word}\b", text)
            if not choices and is_named and formula.unit.startswith(_UNITS.get(word, "")):
                choices = symbols.split()
    if re.search(r"_leading(_span)?$", formula.name):
        choices = [f"{choice}_infty" for choice in choices]
    return next((sp.Symbol(name) for name in choices if name not in taken), formula.name)


def description(formula: Formula) -> str:
    """Return the meaning and the unit as a sentence, with the names from a user's file quoted."""
    text = replace(formula, unit=unit_text(formula.unit) or "1").description
    text = re.sub(r"^(The displacement) (\w+)(?= under the load case)", r"\1 “\2”", text)
    text = re.sub(
        r"\b(the (?:load )?case|(?<=of )the support|for the part) (\w+)(?= \[|[.,]| along)",
        r"\1 “\2”",
        text,
    )
    if {"delta_R", "delta_X"} <= set(map(str, formula.printed.free_symbols)):
        text += " delta_R comes from the truss with its redundant bars cut, and delta_X from those."
    return text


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
    head = re.fullmatch(r"([A-Za-z]+)(\d+|_[A-Za-z0-9]{1,6})?", name)
    is_short = head and (len(head[1]) == 1 or head[1] in GREEK or name in ("EI", "EA", "GA"))
    return bool(is_short)
