"""Solves the flexibility equations: in closed form where that is short, and else step by step."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import combinations

import sympy as sp
from sympy.utilities.iterables import connected_components

from ..algebra.field import TooManyTermsError, atoms_of
from ..algebra.shortening import length, replaced, solutions
from ..records.definitions import Definitions
from ..skeleton.gauss import closing, factorised

_LONGEST = 70  # signs of a redundant in closed form
_LONGEST_DIVISOR = 9  # that stays without a name
_MOST_WORK = 40  # equations times letters in them, for which a closed form is sought


class Equations:
    """The equations of some `states`, which fall into blocks that do not couple."""

    def __init__(
        self,
        flexibility: Callable[[int, int], sp.Expr],
        states: Sequence[int],
        short: Callable[[sp.Expr], sp.Expr],
    ) -> None:
        self.flexibility, self._short = flexibility, short
        pairs = [pair for pair in combinations(states, 2) if flexibility(*pair) != 0]
        self.blocks = sorted(map(sorted, connected_components((list(states), pairs))))

    def solve(
        self, gap: Callable[[int], sp.Expr], steps: Definitions, explicit: dict[sp.Expr, sp.Expr]
    ) -> dict[int, sp.Expr]:
        """Return the redundants, by name. Those in closed form are added to `explicit`."""
        found: dict[int, sp.Expr] = {}
        for block in self.blocks:
            gaps = {j: gap(j) for j in block}
            if all(x == 0 for x in gaps.values()):
                values = [sp.S.Zero] * len(block)
            elif closed := self._closed(block, list(gaps.values())):
                values = [
                    steps.let(f"X_{j + 1}", with_divisors_named(x, steps))
                    for j, x in zip(block, closed, strict=True)
                ]
                explicit.update(zip(values, closed, strict=True))
            else:
                reduced, _ = factorised(self.flexibility, block, steps)
                values = closing(reduced, gaps.__getitem__, block, steps)
            found.update(zip(block, values, strict=True))
        return found

    def _closed(self, block: Sequence[int], gaps: Sequence[sp.Expr]) -> list[sp.Expr]:
        matrix = sp.Matrix([[self.flexibility(*sorted((j, k))) for k in block] for j in block])
        letters = set().union(*map(atoms_of, matrix))
        if len(block) * len(letters) <= _MOST_WORK:
            with suppress(TooManyTermsError):
                (values,) = solutions(matrix, [[-gap for gap in gaps]]).particular
                closed = list(map(self._short, values or ()))
                return closed if all(length(x) <= _LONGEST for x in closed) else []
        return []


def with_divisors_named(value: sp.Expr, steps: Definitions) -> sp.Expr:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(value))
    divisors = [x for x, power in powers if power.is_negative and length(x) > _LONGEST_DIVISOR]
    return replaced(value, {x: steps.let("Delta", x) for x in divisors})
