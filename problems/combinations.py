"""Combinations of load cases, such as 1.35 times the dead load and 1.5 times the live one."""

from collections.abc import Collection, Mapping
from typing import Any

import sympy as sp

from .entries import at
from .errors import InputError
from .expressions import parse
from .names import check_name
from .spelling import suggestion

Combinations = Mapping[str, Mapping[str, sp.Rational]]  # the factor of each case, by name


def read_combinations(
    tables: Mapping[str, Mapping[str, Any]], cases: Collection[str]
) -> Combinations:
    """A combination may also take earlier ones. It is returned in the load cases alone."""
    found: dict[str, dict[str, sp.Rational]] = {}
    for name, table in tables.items():
        label, factors = f"combinations.{check_name(name, 'the combination')}", dict[str, Any]()
        if name in cases:
            raise InputError(f"{label}: a load case has that name. Choose another.")
        for part, source in table.items():
            if part not in (known := [*cases, *found]):
                raise InputError(
                    f"{label}: there is no load case {part!r}. {suggestion(part, known)}"
                )
            factor = at(f"{label}, {part}", _factor, source)
            for case, inner in found.get(part, {part: 1}).items():
                factors[case] = factors.get(case, 0) + factor * inner
        found[name] = {case: factor for case, factor in factors.items() if factor}
        if not found[name]:
            raise InputError(f"{label}: it has no load. Give a case a factor, as in dead = 1.35.")
    return found


def _factor(source: Any) -> sp.Rational:
    factor = parse(source, {})
    if not (isinstance(factor, sp.Rational) and abs(factor) <= 10**9):
        raise InputError("should be a number up to 1e9, such as 1.35.")
    return factor
