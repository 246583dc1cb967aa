"""The arguments that pick one repeat of an entry, in a family."""

from collections.abc import Sequence

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import as_condition, to_sympy
from ...problems.truss.description import Entry
from ..records.formula import Argument, Condition
from .force_method import ForceMethod
from .notation import Notation, in_words


def common_indices(method: ForceMethod, entries: Sequence[int]) -> tuple[str, ...]:
    """Entries of one group share a function if their indices tell all their bars apart."""
    names = [method.mohr.truss.bars[entry].index_names for entry in entries]
    for sample in method.mohr.induction.representatives() if len(entries) > 1 else ():
        indices = [bar.indices for bar in sample.elements if bar.entry in entries]
        if len(set(map(len, names))) > 1 or len(set(indices)) < len(indices):
            raise NoClosedFormError(
                f"the indices do not tell the group's {method.mohr.truss.member}s apart. "
                "Give each entry its own group."
            )
    return names[0]


class IndexRange:
    """The indices at which an entry has a repeat, in the names that the function uses."""

    def __init__(self, notation: Notation, entry: Entry, names: Sequence[str]) -> None:
        indices = [notation.symbols[name] for name in names]
        symbols = notation.symbols | dict(zip(entry.index_names, indices, strict=True))
        self.limits = [notation.limits(loop, symbols) for loop in entry.loops]
        self.when = as_condition(to_sympy(entry.when, symbols))
        inside = (
            (x >= low) & (x <= high) for x, (low, high) in zip(indices, self.limits, strict=True)
        )
        self.holds = sp.And(*inside, self.when)


def index_arguments(
    notation: Notation, ranges: Sequence[IndexRange], names: Sequence[str], what: str
) -> tuple[list[Argument], list[Condition]]:
    symbols = [notation.symbols[name] for name in names]
    if len(ranges) == 1:
        limits, holds = ranges[0].limits, ranges[0].when
    else:
        limits, holds = [[None, None]] * len(names), sp.Or(*(each.holds for each in ranges))
    arguments = [
        Argument(symbol, f"index of the {what}", at_least=low, at_most=high)
        for symbol, (low, high) in zip(symbols, limits, strict=True)
    ]
    blamed = next((x for x in reversed(symbols) if holds.has(x)), notation.n)
    rule = f"there is a {what} only where {in_words(holds)}"
    return arguments, [] if holds == sp.true else [Condition(holds, blamed, rule)]
