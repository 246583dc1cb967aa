"""Stage 2b: splits off the costly work that does not depend on a function's leading arguments.

The compiler lifts straight-line arithmetic out of a loop unaided, for any mix of scalars and
arrays. It does not lift branches or iterations, so those get a kernel of their own, which a
loop calls again only when one of its arguments changes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import sympy as sp

from ..evaluation.terms import symbols_in
from .program import BINDERS, CHEAP, Program, rebuilt

_LONG_SETUP = 25  # definitions


@dataclass(frozen=True)
class Split:
    """`setup` needs only the parameters from `start` on. `rest` also takes its results."""

    start: int
    setup: Program
    rest: Program


def split(program: Program) -> Split | None:
    """Return the split that leaves the most parameters free to vary, if one is worth it."""
    program = _with_binders_named(program)
    first = {symbol: position for position, symbol in enumerate(program.parameters)}
    count = len(first)
    for symbol, value in program.definitions.items():
        first[symbol] = min((first[used] for used in symbols_in(value)), default=count)

    def cost_from(start: int) -> int:
        hoisted = (value for s, value in program.definitions.items() if first[s] >= start)
        return sum(map(_cost, hoisted))

    if cost_from(1) == 0:
        return None
    start = max(s for s in range(1, count + 1) if cost_from(s) >= 0.6 * cost_from(1))
    early = {s: value for s, value in program.definitions.items() if first[s] >= start}
    late = {s: value for s, value in program.definitions.items() if first[s] < start}
    used = set[sp.Symbol]().union(
        *(symbols_in(value) for value in (*late.values(), *program.results))
    )
    handed = tuple(symbol for symbol in early if symbol in used)
    return Split(
        start,
        Program(program.parameters, early, handed),
        Program((*program.parameters, *handed), late, program.results),
    )


def with_shared_setups(splits: Sequence[Split]) -> list[Split]:
    """Give one setup to the functions whose own are long and nearly the same, to compile once."""
    families: list[list[int]] = []
    for index, own in enumerate(splits):
        if len(own.setup.definitions) >= _LONG_SETUP:
            fitting = (f for f in families if _can_share([own, *(splits[k] for k in f)]))
            if (family := next(fitting, None)) is None:
                families.append(family := [])
            family.append(index)
    shared = list(splits)
    for family in families:
        setups = [splits[index].setup for index in family]
        handed = tuple(dict.fromkeys(symbol for setup in setups for symbol in setup.results))
        setup = Program(setups[0].parameters, _joined(setups), handed)
        for index in family:
            rest = replace(splits[index].rest, parameters=(*setup.parameters, *handed))
            shared[index] = Split(splits[index].start, setup, rest)
    return shared


def _joined(setups: Sequence[Program]) -> dict[sp.Symbol, sp.Expr]:
    return {symbol: value for setup in setups for symbol, value in setup.definitions.items()}


def _can_share(splits: Sequence[Split]) -> bool:
    """They must mean the same by each name, and none may get much work that it has no use for."""
    first, joined = splits[0], _joined([own.setup for own in splits])
    return all(
        (own.start, own.setup.parameters) == (first.start, first.setup.parameters)
        and own.setup.definitions.items() <= joined.items()
        and joined.keys().isdisjoint(own.rest.definitions)
        and len(joined) <= 1.2 * len(own.setup.definitions)
        for own in splits
    )


def with_reciprocals(program: Program, seldom_varied: list[sp.Symbol]) -> Program:
    """Multiply by the reciprocal of each parameter that seldom varies, so that it is hoisted."""
    names = {1 / symbol: sp.Symbol(f"per {symbol.name}", real=True) for symbol in seldom_varied}

    @cache
    def replaced(node: sp.Basic) -> sp.Basic:
        if node.is_Atom or isinstance(node, BINDERS):  # whose variable may hide the parameter
            return node
        return names.get(node) or rebuilt(node, replaced)

    definitions = {name: reciprocal for reciprocal, name in names.items()}
    definitions |= {symbol: replaced(value) for symbol, value in program.definitions.items()}
    return Program(program.parameters, definitions, tuple(map(replaced, program.results))).pruned()


@lru_cache(maxsize=2**14)
def _cost(value: sp.Expr) -> int:
    calls = [call for call in value.atoms(sp.Function) if not isinstance(call, CHEAP)]
    return len(calls) + 100 * len(value.atoms(*BINDERS))


def _with_binders_named(program: Program) -> Program:
    """Give a definition to each root, integral and sum that is always evaluated."""
    definitions: dict[sp.Symbol, sp.Expr] = {}
    names: dict[sp.Basic, sp.Symbol] = {}

    def lifted(node: sp.Basic) -> sp.Basic:
        if isinstance(node, BINDERS):
            if node not in names:
                names[node] = sp.Symbol(f"{type(node).__name__.lower()} {len(names)}", real=True)
                definitions[names[node]] = node
            return names[node]
        if isinstance(node, sp.Piecewise) or not node.has(*BINDERS):
            return node
        return rebuilt(node, lifted)

    for symbol, value in program.definitions.items():
        definitions[symbol] = value if isinstance(value, BINDERS) else lifted(value)
    results = tuple(map(lifted, program.results))
    return Program(program.parameters, definitions, results)
