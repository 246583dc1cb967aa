"""Python names for SymPy symbols."""

import keyword
import re
import unicodedata
from collections.abc import Iterable

import sympy as sp

# What the text of a kernel or public function refers to.
RESERVED = frozenset({"math", "np", "abs", "complex", "out", "invalid", "parallel", "any_angle"})


def identifier(symbol: sp.Symbol) -> str:
    """Return the parameter name of a symbol: lambda_ for lambda, x_1 for x_{1}."""
    name = unicodedata.normalize("NFKC", symbol.name).replace("'", "_prime")
    name = "".join(letter if f"a{letter}".isidentifier() else "_" for letter in name)
    name = re.sub("_+", "_", name).strip("_")[:40]
    if not name.isidentifier():
        name = f"x{name}"
    return f"{name}_" if keyword.iskeyword(name) or name in RESERVED else name


class LocalNames:
    """Hands out the local names of one kernel, each once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._temporaries = 0

    def named(self, symbol: sp.Symbol) -> str:
        name = identifier(symbol)
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def temporary(self) -> str:
        while (name := f"t{self._temporaries}") in self._taken:
            self._temporaries += 1
        self._taken.add(name)
        return name
