"""Stage 2c: finds the chains of definitions that several programs share, to write each once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ..evaluation.terms import symbols_in
from .program import Program, operands

# In operations. A shorter chain reads better, and compiles sooner, where it is used.
_SHORTEST = 30
_LEAST_SAVING = 80


def with_shared_chains(programs: Sequence[Program]) -> list[Program]:
    """Return the programs, each with the chains that it has in common with others."""
    identities = _Identities()
    numbered = [identities.of(program) for program in programs]
    distinct = {
        (tuple(n.values()), p.results): (p, n) for p, n in zip(programs, numbered, strict=True)
    }
    owners = [program for program, _ in distinct.values()]
    users: dict[int, list[int]] = defaultdict(list)
    for owner, (_, numbers) in enumerate(distinct.values()):
        for number in numbers.values():
            users[number].append(owner)
    # What the same programs need goes together, so that none computes more than it did.
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for number, sharing in users.items():
        groups[tuple(sharing)].append(number)
    chain_of: dict[int, Program] = {}
    for sharers, group in groups.items():
        definitions = dict(identities.definitions[number] for number in group)
        size = _operations(list(definitions.values())) if len(sharers) > 1 else 0
        if size >= _SHORTEST and size * (len(sharers) - 1) >= _LEAST_SAVING:
            chain_of |= dict.fromkeys(group, _chain(definitions, [owners[k] for k in sharers]))
    return [
        _calling(program, {s: chain_of[n] for s, n in numbers.items() if n in chain_of})
        for program, numbers in zip(programs, numbered, strict=True)
    ]


class _Identities:
    """Numbers definitions alike where they agree, and so does all that they depend on."""

    def __init__(self) -> None:
        self.definitions: list[tuple[sp.Symbol, sp.Expr]] = []
        self._numbers: dict[object, int] = {}

    def of(self, program: Program) -> dict[sp.Symbol, int]:
        numbers: dict[sp.Symbol, int] = {}
        for symbol, value in program.definitions.items():
            key = symbol, value, frozenset(numbers.get(used) for used in symbols_in(value))
            numbers[symbol] = self._numbers.setdefault(key, len(self._numbers))
            if numbers[symbol] == len(self.definitions):
                self.definitions.append((symbol, value))
        return numbers


def _operations(values: list[sp.Basic]) -> int:
    seen: set[sp.Basic] = set()
    while values:
        if not (node := values.pop()).is_Atom and node not in seen:
            seen.add(node)
            values += operands(node)
    return len(seen)


def _chain(definitions: dict[sp.Symbol, sp.Expr], users: Sequence[Program]) -> Program:
    """Return the definitions as a program, from what they need to what their users need."""
    needed = set[sp.Symbol]().union(*(symbols_in(value) for value in definitions.values()))
    earlier = (*users[0].parameters, *users[0].definitions)
    parameters = tuple(s for s in earlier if s in needed and s not in definitions)
    chain = Program(parameters, definitions, ())
    taken = set().union(*(user.taken_from(chain) for user in users))
    return replace(chain, results=tuple(symbol for symbol in definitions if symbol in taken))


def _calling(program: Program, chains: dict[sp.Symbol, Program]) -> Program:
    """Order the definitions so that each chain follows all that it needs."""
    ordered: dict[sp.Symbol, sp.Expr] = {}

    def place(symbol: sp.Symbol) -> None:
        if symbol not in ordered:
            value, chain = program.definitions[symbol], chains.get(symbol)
            needed = chain.parameters if chain else symbols_in(value)
            for earlier in filter(needed.__contains__, program.definitions):
                place(earlier)
            ordered.update(chain.definitions if chain else {symbol: value})

    if not chains:
        return program
    for symbol in program.definitions:
        place(symbol)
    return replace(program, definitions=ordered, chains=chains)
