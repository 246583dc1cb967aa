"""Stage 2a: parts a program into what finds its constants, and the rest.

The compiler lifts straight-line arithmetic out of a loop unaided, for any mix of scalars and
arrays. It does not lift branches or iterations, so those get a kernel of their own, the setup,
which a loop calls again only when its inputs change.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import takewhile

import sympy as sp

from ..derivations.records.formula import Formula, Position
from ..derivations.records.routine import Part
from ..evaluation.terms import symbols_in
from .program import BINDERS, CHEAP, Inside, Program, rebuilt


@dataclass(frozen=True)
class Stages:
    """`setup` takes the results of `key`, and the parameters from `start` on.

    `rest` takes the parameters of the whole, and those results of the setup that it needs.
    """

    start: int
    key: Program
    setup: Program
    rest: Program


def staged(program: Program, formula: Formula, binders: dict[sp.Basic, sp.Symbol]) -> Stages:
    """Where the derivation does not say what is shared, the costly definitions tell.

    `binders` keeps the names of roots, integrals and sums alike through a module.
    """
    program, shared = _with_binders_named(program, binders), formula.shared
    key = shared.key if shared else ()
    first = {symbol: position for position, symbol in enumerate(program.parameters)}
    count = len(first)
    for symbol, value in program.definitions.items():
        first[symbol] = min(
            (first[x] for x in symbols_in(value) if symbol not in key), default=count
        )
    start = sum(isinstance(a, Position) for a in formula.arguments) if shared else 0
    is_whole = shared is not None and shared.is_whole
    if is_whole:  # an index that only picks a result is left out too
        needed = set[sp.Basic]().union(*map(symbols_in, program.definitions.values()))
        rest = program.parameters[start:]
        start += len(list(takewhile(lambda x: x.is_integer and x not in needed, rest)))
    else:
        start = start or _best_start(program, first)
    early = {s: x for s, x in program.definitions.items() if first[s] >= start and s not in key}
    if not ((start or is_whole) and early and (shared or any(map(_cost, early.values())))):
        return Stages(count, Program((), {}, ()), Program((), {}, ()), program)
    late = Program(
        program.parameters,
        {s: x for s, x in program.definitions.items() if s not in early and s not in key},
        program.results,
    )
    late = _with_parts_named(late, early).pruned()
    used = set[sp.Symbol]().union(*map(symbols_in, (*late.definitions.values(), *late.results)))
    handed = tuple(symbol for symbol in (*key, *early) if symbol in used)
    return Stages(
        start,
        Program(program.parameters, program.definitions, key).pruned(),
        Program((*key, *program.parameters[start:]), early, handed).pruned(),
        Program((*program.parameters, *handed), late.definitions, late.results),
    )


def _best_start(program: Program, first: dict[sp.Symbol, int]) -> int:
    """Leave the most parameters free to vary, as long as the setup keeps most of its work."""

    def cost_from(start: int) -> int:
        return sum(_cost(x) for s, x in program.definitions.items() if first[s] >= start)

    starts = range(1, len(program.parameters) + 1)
    return max((s for s in starts if cost_from(s) >= 0.6 * cost_from(1) > 0), default=0)


@lru_cache(maxsize=2**14)
def _cost(value: sp.Expr) -> int:
    calls = [x for x in value.atoms(sp.Function) if not isinstance(x, (*CHEAP, Inside))]
    return len(calls) + 100 * len(value.atoms(*BINDERS))


def _with_parts_named(late: Program, early: dict[sp.Symbol, sp.Expr]) -> Program:
    """Only numbers are handed on, so `early` gains the parts of its tuples that are needed."""

    @cache
    def named(node: sp.Basic) -> sp.Basic:
        if isinstance(node, Part) and node.args[0] in early:
            early[symbol := sp.Symbol(f"{node.args[0]} {node.args[1]}", real=True)] = node
            return symbol
        return rebuilt(node, named) if node.has(Part) else node

    definitions = {symbol: named(value) for symbol, value in late.definitions.items()}
    return Program(late.parameters, definitions, tuple(map(named, late.results)))


def _with_binders_named(program: Program, names: dict[sp.Basic, sp.Symbol]) -> Program:
    """Give a definition to each root, integral and sum that is always evaluated."""
    definitions: dict[sp.Symbol, sp.Expr] = {}

    def lifted(node: sp.Basic) -> sp.Basic:
        if isinstance(node, BINDERS):
            if node not in names:
                names[node] = sp.Symbol(f"{type(node).__name__.lower()} {len(names)}", real=True)
            definitions.setdefault(names[node], node)
            return names[node]
        if isinstance(node, sp.Piecewise) or not node.has(*BINDERS):
            return node
        return rebuilt(node, lifted)

    for symbol, value in program.definitions.items():
        definitions[symbol] = value if isinstance(value, BINDERS) else lifted(value)
    results = tuple(map(lifted, program.results))
    return Program(program.parameters, definitions, results)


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
