"""Reads from a family's expressions at which n its pattern can change, and with what period.

Sampling cannot see a change that lies beyond the samples, so the expressions are examined.
Each is reduced to the rational functions that it can equal, and to the polynomials whose zeros
switch between them. Eliminating the indices by resultants leaves polynomials in n, whose roots
are the only n at which two such switches, loop ends or special joints pass one another.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from ...problems.errors import NoClosedFormError
from ...problems.expressions import COMPARISONS, Operation, Tree
from ...problems.truss.description import Entry, Loop, Slot, Truss
from .field import Value, as_fraction, power_of, quotient, rational, simplest

MOST_CASES = 400  # of one expression, and polynomials after one elimination
HIGHEST_DEGREE = 16
LONGEST_PERIOD = 30
_QUOTIENTS = range(-2, 4)  # allowed for where a divisor is no constant

# The whole coefficients of a linear form in (n, [m,] indices...), and the value at which it breaks.
Boundary = tuple[tuple[int, ...], Fraction]


@dataclass(frozen=True)
class Horizon:
    """Between two `changes` and past the last, the description repeats itself with `period`.

    Where that is not decided, nothing may be claimed past n = `last`, and `reason` says why.
    """

    changes: Sequence[int]
    period: int
    member_boundaries: frozenset[Boundary]
    bar_boundaries: Sequence[frozenset[Boundary]]
    last: int | None = None
    reason: str = ""


class _Polynomials(dict[str, Any]):
    """A set of irreducible polynomials, by their text."""

    def add(self, *values: Value) -> "_Polynomials":
        for part in (part for value in values for part in as_fraction(value)):
            if not isinstance(part, fmpq_mpoly) or part.is_constant() or str(part) in self:
                continue
            _require(part.total_degree() <= HIGHEST_DEGREE and len(self) < MOST_CASES)
            self.update((str(factor), factor) for factor, _ in part.factor()[1])
        return self

    def without(self, variable: int) -> "_Polynomials":
        """Return polynomials that vanish wherever two zeros in the variable meet."""
        moving = [p for p in self.values() if p.degrees()[variable]]
        rest = _Polynomials({text: p for text, p in self.items() if not p.degrees()[variable]})
        rest.add(*(p.discriminant(variable) for p in moving))
        for first, second in combinations(moving, 2):
            rest.add(first.resultant(second, variable))
        return rest


def _require(is_simple: bool) -> None:
    if not is_simple:
        raise NoClosedFormError(
            "its expressions are too intricate to bound the n at which the pattern settles. "
            "Use fewer conditions, and no powers with a variable exponent inside them."
        )


def horizon(truss: Truss) -> Horizon:
    """Return the horizon of a family, or raise NoClosedFormError."""
    count = len(truss.counters)
    deepest = count + max(len(entry.loops) for entry in truss.entries)
    ring = fmpq_mpoly_ctx.get(("v", deepest + 1), "lex")
    readings = [_Reading(ring, truss, entry) for entry in truss.entries]
    period = math.lcm(*(reading.period for reading in readings))
    if period > LONGEST_PERIOD:
        raise NoClosedFormError(
            f"its remainders repeat with period {period}, past the limit of {LONGEST_PERIOD}."
        )

    # A landmark is a coordinate at which some entry starts, ends or switches.
    landmarks: dict[Slot, _Polynomials] = defaultdict(_Polynomials)
    events = _Polynomials()
    for reading in readings:
        events |= reading.without_indices(reading.switches)
        for slot, places in reading.places.items():
            for place in places.values():
                landmarks[slot] |= reading.without_indices(reading.switches | {"": place})
    for marks in landmarks.values():
        events |= marks.without(deepest)
    in_n = events.without(1) if truss.m else events
    changes = sorted({n for p in in_n.values() for n in _roots(p)})
    return Horizon(
        changes=changes,
        period=period,
        member_boundaries=_boundaries(events.values(), count),
        bar_boundaries=[
            reading.boundaries(landmarks, events) for reading in readings[: len(truss.elements)]
        ],
    )


class _Reading:
    """The switches and coordinates of one entry. The ring's last variable is a coordinate."""

    def __init__(self, ring: Any, truss: Truss, entry: Entry) -> None:
        names = [*truss.counters, *entry.index_names]
        self.variables = dict(zip(names, ring.gens(), strict=False))
        self.indices = range(len(truss.counters), len(names))
        self.coordinate = ring.nvars() - 1
        self.period = 1
        self.switches = _Polynomials()
        loops: list[Loop] = [*([truss.m] if truss.m else []), *entry.loops]
        for loop in loops:
            for bound in (loop.low, loop.high):
                self._switch(self.cases(Operation("-", (loop.name, bound))))
        self._switch(self.cases(entry.when))
        for amount in entry.amounts:
            self.cases(amount)
        self.places: dict[Slot, _Polynomials] = defaultdict(_Polynomials)
        for point, slot in product(entry.points, truss.slots):
            for case in self.cases(point.get(slot, 0)) or ():
                self.places[slot].add(ring.gen(self.coordinate) - case)
        for loop in loops:
            self._add_steps(loop)

    def _add_steps(self, loop: Loop) -> None:
        """Where an index of a fixed range scales another, as in j*n, each value is a landmark."""
        variable = list(self.variables).index(loop.name)
        every = (p for each in (self.switches, *self.places.values()) for p in each.values())
        if any(powers[variable] and sum(powers) > 1 for p in every for powers in p.monoms()):
            lows, highs = (self.cases(bound) or [] for bound in (loop.low, loop.high))
            for low, high in product(filter(_is_whole, lows), filter(_is_whole, highs)):
                _require(high - low < MOST_CASES)
                self._switch([self.variables[loop.name] - k for k in range(int(low), int(high))])

    def without_indices(self, polynomials: dict[str, Any]) -> _Polynomials:
        rest = _Polynomials(polynomials)
        for index in reversed(self.indices):
            rest = rest.without(index)
        return _Polynomials().add(*rest.values())

    def boundaries(
        self, landmarks: dict[Slot, _Polynomials], events: _Polynomials
    ) -> frozenset[Boundary]:
        """Return the planes on which a bar of this entry meets a switch or a landmark."""
        meetings = _Polynomials(self.switches | events)
        for slot, places in self.places.items():
            for place, mark in product(places.values(), landmarks[slot].values()):
                if any(place.degrees()[k] for k in self.indices):
                    meetings.add(place.resultant(mark, self.coordinate))
        return _boundaries(meetings.values(), len(self.variables))

    def cases(self, tree: Tree) -> list[Value] | None:
        """Return rational functions that the tree equals or lies between, or None for a power."""
        if not isinstance(tree, Operation):
            return [self.variables[tree] if isinstance(tree, str) else rational(tree)]
        name, operands = tree.name, [self.cases(operand) for operand in tree.operands]
        if name == "**":
            return self._power(*operands)
        if name in ("+", "-", "*", "/") and None in operands:
            return None
        _require(None not in operands)
        first, last = operands[0] or [], operands[-1] or []
        _require(len(first) * len(last) <= MOST_CASES)
        pairs = list(product(first, last))
        match name:
            case "+" | "-":
                found = [x + y if name == "+" else x - y for x, y in pairs]
            case "*":
                found = [x * y for x, y in pairs]
            case "/":
                found = [quotient(x, y) for x, y in pairs if y]
            case "//" | "%":
                found = [case for x, y in pairs if y for case in self._divided(x, y, name)]
            case "abs" | "not" | "and" | "or":
                self._switch(first)
                found = {"abs": first + [-x for x in first], "not": _TRUTHS}.get(name, first + last)
            case _:
                self._switch([x - y for x, y in pairs])
                found = _TRUTHS if name in COMPARISONS else first + last
        return list({str(case): simplest(case) for case in found}.values())

    def _switch(self, cases: list[Value] | None) -> None:
        _require(cases is not None)
        self.switches.add(*cases or ())

    def _power(self, bases: list[Value] | None, powers: list[Value] | None) -> list[Value] | None:
        if bases == [-1]:
            for power in powers or ():
                self._divided(power, rational(2), "%")
            return [rational(-1), rational(1)]
        if bases is None or powers is None or not all(map(_is_whole, powers)):
            return None
        _require(all(abs(k) <= HIGHEST_DEGREE for k in powers))
        return [power_of(x, int(k)) for x in bases for k in powers if x or k >= 0]

    def _divided(self, dividend: Value, divisor: Value, name: str) -> list[Value]:
        """A quotient rounded down lies within 1 of the exact one, and its remainders repeat."""
        exact = simplest(quotient(dividend, divisor))
        if not isinstance(divisor, fmpq):
            self._switch([exact - k for k in _QUOTIENTS])
            return [rational(k) if name == "//" else dividend - k * divisor for k in _QUOTIENTS]
        if isinstance(exact, fmpq):
            return [fmpq(exact.floor()) if name == "//" else dividend - exact.floor() * divisor]
        _require(isinstance(exact, fmpq_mpoly))
        period = math.lcm(*(int(c.q) for powers, c in exact.terms() if any(powers)))
        self.period = math.lcm(self.period, period)
        if name == "//":
            return [exact, exact - 1]
        count = min(int(abs(divisor).ceil()), LONGEST_PERIOD)
        return [divisor * k / count for k in range(count)]


_TRUTHS: list[Value] = [fmpq(0), fmpq(1)]


def _is_whole(value: Value) -> bool:
    return isinstance(value, fmpq) and value.q == 1


def _roots(polynomial: Any) -> Iterable[int]:
    """Return the positive roots in n, rounded up. Near misses in the complex plane count too."""
    coefficients = {powers[0]: c for powers, c in polynomial.terms()}
    in_n = fmpq_poly([coefficients.get(k, 0) for k in range(max(coefficients) + 1)])
    roots = (complex(root.mid()) for root, _ in in_n.complex_roots())
    return (math.ceil(z.real - 1e-9) for z in roots if z.real > 0 and abs(z.imag) < 1)


def _boundaries(polynomials: Iterable[Any], count: int) -> frozenset[Boundary]:
    boundaries = set()
    for polynomial in polynomials:
        if polynomial.total_degree() == 1:
            terms = {p.index(1) if any(p) else -1: int(c) for p, c in polynomial.terms()}
            form = [terms.get(k, 0) for k in range(count)]
            unit = math.gcd(*form) * (1 if terms[max(terms)] > 0 else -1)
            boundaries.add((tuple(c // unit for c in form), Fraction(-terms.get(-1, 0), unit)))
    return frozenset(boundaries)
