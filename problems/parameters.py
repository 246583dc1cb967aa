"""A parameter as a file gives it: a value, or a table with the value and its range."""

import operator
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import sympy as sp
from pydantic import StrictBool

from .entries import FileTable, at
from .errors import InputError
from .expressions import parse
from .validation import validated

Limits = Mapping[str, sp.Expr]  # by the keys of LIMITS
LIMITS = {
    "at_least": operator.ge,
    "above": operator.gt,
    "at_most": operator.le,
    "below": operator.lt,
}
_LARGEST = 1e30


class ParameterTable(FileTable):
    value: Any
    signed: StrictBool = False
    at_least: Any = None
    above: Any = None
    at_most: Any = None
    below: Any = None

    @classmethod
    def of(cls, source: Any) -> "ParameterTable":
        table = validated(cls, source if isinstance(source, Mapping) else {"value": source})
        for pair in (("at_least", "above"), ("at_most", "below")):
            if all(getattr(table, key) is not None for key in pair):
                raise InputError(f"give {pair[0]} or {pair[1]}, not both.")
        return table

    def symbol(self, name: str, known: Mapping[str, sp.Symbol], is_load: bool) -> sp.Symbol:
        """It is positive, unless it only sizes loads or its range says otherwise."""
        limits = self.limits(known)
        low = limits.get("at_least", limits.get("above"))
        high = limits.get("at_most", limits.get("below"))
        if low is None:
            is_signed = self.signed or is_load or (high is not None and high.is_nonpositive)
            return sp.Symbol(name, **{"real" if is_signed else "positive": True})
        if low.is_positive or (low.is_nonnegative and "above" in limits):
            return sp.Symbol(name, positive=True)
        return sp.Symbol(name, **{"nonnegative" if low.is_nonnegative else "real": True})

    def limits(self, known: Mapping[str, sp.Symbol]) -> Limits:
        given = {key: source for key in LIMITS if (source := getattr(self, key)) is not None}
        return {key: at(key, real_expression, source, known) for key, source in given.items()}


class Parameters(NamedTuple):
    """The file's value of each symbol, and the limits of those that it gives any."""

    values: dict[sp.Symbol, sp.Expr]
    limits: dict[sp.Symbol, Limits]

    @property
    def symbols(self) -> dict[str, sp.Symbol]:
        return {symbol.name: symbol for symbol in self.values}


def read_parameters(
    sources: Mapping[str, Any], loads: Collection[str] = (), largest: float = _LARGEST
) -> Parameters:
    """`loads` names those that stand only in the sizes of loads."""
    tables = {name: at(f"parameters, {name}", ParameterTable.of, x) for name, x in sources.items()}
    symbols = {name: sp.Symbol(name, real=True) for name in tables}
    for name, table in tables.items():  # a limit's sign is told by the parameters before it
        others = {key: symbol for key, symbol in symbols.items() if key != name}
        symbols[name] = at(f"parameters, {name}", table.symbol, name, others, name in loads)
    values = {
        symbols[name]: at(f"parameters, {name}", real_expression, table.value, {})
        for name, table in tables.items()
    }
    limits = {symbols[name]: table.limits(symbols) for name, table in tables.items()}
    for symbol, own in limits.items():
        for rule in breaches(symbol, own, values, largest):
            hint = " Put a minus sign where it is used, or give it a range."
            raise InputError(f"parameters, {symbol}: it {rule}.{hint * ('positive' in rule)}")
    return Parameters(values, {symbol: own for symbol, own in limits.items() if own})


def real_expression(source: Any, known: Mapping[str, sp.Symbol]) -> sp.Expr:
    value = parse(source, dict(known), elementary=True)
    if not isinstance(value, sp.Expr) or (value.is_number and not value.is_real):
        raise InputError("should be a real number or an expression.")
    return value


def breaches(
    symbol: sp.Symbol, limits: Limits, values: Mapping[sp.Symbol, Any], largest: float = _LARGEST
) -> Iterator[str]:
    """Yield what a parameter must be, and at these values is not."""
    value = float(values[symbol])
    if symbol.is_positive and not 1 / largest <= value * (1 + 1e-15) <= largest * (1 + 1e-15):
        yield f"must be positive, from {1 / largest:g} to {largest:g}"
    if not abs(value) <= largest:
        yield f"must be from {-largest:g} to {largest:g}"
    for key, limit in limits.items():
        edge = limit.xreplace(values)
        if not (sp.S(edge).is_real and LIMITS[key](value, float(edge))):
            yield f"must be {key.replace('_', ' ')} {limit}"


def are_within(limits: Mapping[sp.Symbol, Limits], values: Mapping[sp.Symbol, Any]) -> bool:
    return not any(any(breaches(symbol, limits.get(symbol, {}), values)) for symbol in values)
