"""The field's symbols for results. Later ones are for where an argument has taken the first."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import wraps

from .formula import Derivation, Formula

DEFLECTION = "w u Delta"
SLOPE = "theta varphi"
SHEAR = "Q V S"
AXIAL_FORCE = "N F"
REACTION = "R F_R"
OF_BEAMS = {"deflection": DEFLECTION, "slope": SLOPE, "moment": "M", "shear": SHEAR}

_Derive = Callable[[], Derivation]


def with_symbols(symbols: Mapping[str, str]) -> Callable[[_Derive], _Derive]:
    """Decorate a `derive`: a formula gets the symbol of the first pattern that its name fits."""

    def lettered(formula: Formula) -> Formula:
        fitting = (x for pattern, x in symbols.items() if fnmatchcase(formula.name, pattern))
        return replace(formula, symbol=formula.symbol or next(fitting, ""))

    def decorated(derive: _Derive) -> _Derive:
        @wraps(derive)
        def with_them() -> Derivation:
            derivation = derive()
            return replace(derivation, formulas=list(map(lettered, derivation.formulas)))

        return with_them

    return decorated
