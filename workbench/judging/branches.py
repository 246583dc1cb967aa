"""Measures which branches of a formula decide its value at the checked points."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import mpmath
import sympy as sp

from ...codegen.program import BINDERS
from ...derivations import Formula, Root
from ...derivations.records.formula import Certainly
from ...derivations.records.routine import Call, Routine
from ...evaluation.digits import Digits
from ...evaluation.terms import bound_parts, names_of, symbols_in

_SIGNED = (sp.Abs, sp.sign, sp.Heaviside)
_DIGITS = 10
_PLACES = 17  # at which the body of an integral or sum is followed
_LONGEST_TEXT = 70
_PATIENCE = 12  # points in a row that take no new arm, after which routines are no longer followed
_REPEATS = 4  # of a routine that are followed
_Definitions = Mapping[sp.Symbol, sp.Expr]


class Branch(NamedTuple):
    """A case of a Piecewise, an operand of Min or Max, or a side of Abs: 0 is the negative one."""

    node: sp.Basic
    position: int


class _Place(NamedTuple):
    """A point, in a formula or inside one of its routines."""

    numbers: Digits
    where: _Definitions

    def value(self, node: sp.Basic) -> Any:
        return self.numbers.value(node, self.where)


class Coverage:
    """The arms of one formula. A definition that the arms taken do not use reaches nothing.

    A routine is compiled once for the module, so an arm in it counts whichever function takes
    it. `taken` collects those for all the functions.
    """

    def __init__(
        self, formula: Formula, taken: set[Branch] | None = None, *, is_costly: bool = False
    ) -> None:
        self._formula, self._taken = formula, set() if taken is None else taken
        self._in_routines: dict[Routine, frozenset[Branch]] = {}
        self._idle = 0
        self._below: dict[tuple[int, sp.Basic], frozenset[Branch]] = {}
        self._owners: dict[Branch, str] = {}
        self.arms = self._arms_below(sp.S(formula.expression), formula.name, formula.where)
        self._shared = frozenset[Branch]().union(*self._in_routines.values())
        self._pending = set(self.arms)
        is_slow = any(sp.Tuple(*r.results).has(Root) for r in self._in_routines)
        self._patience = 1 if is_slow else _PATIENCE
        if is_costly and sp.S(formula.expression).has(Root):
            self._patience = 0

    def follow(self, points: Iterable[Sequence[float]]) -> list[int]:
        """Note the arms that the points take, and return where new ones were taken."""
        symbols, witnesses = [argument.symbol for argument in self._formula.arguments], []
        self._pending -= self._taken
        with mpmath.workdps(30):
            for position, point in enumerate(points):
                if not (before := len(self._pending)):
                    break
                if self._idle > self._patience and (
                    self._pending <= self._shared or not self._patience
                ):
                    break
                place = _Place(_digits_at(tuple(symbols), tuple(point)), self._formula.where)
                self._walk(sp.S(self._formula.expression), place, set())
                witnesses += [position] * (len(self._pending) < before)
                self._idle = 0 if len(self._pending) < before else self._idle + 1
        self._taken |= self._shared - self._pending
        return witnesses

    def unreached(self) -> list[str]:
        return sorted(f"{self._owners[arm]}: {_text(arm)}" for arm in self._pending - self._taken)

    def _arms_below(self, node: sp.Basic, owner: str, where: _Definitions) -> frozenset[Branch]:
        key = id(where), node
        if key not in self._below:
            if isinstance(node, Routine):
                found = self._arms_of(node)
            elif node in where:
                name = str(node) if where is self._formula.where else owner
                found = self._arms_below(sp.S(where[node]), name, where)
            else:
                own = [Branch(node, position) for position in _positions(node)]
                self._owners |= dict.fromkeys(own, owner)
                found = frozenset(own).union(
                    *(self._arms_below(a, owner, where) for a in node.args)
                )
            self._below[key] = found
        return self._below[key]

    def _arms_of(self, routine: Routine) -> frozenset[Branch]:
        if routine not in self._in_routines:
            found = (self._arms_below(r, routine.name, routine.where) for r in routine.results)
            self._in_routines[routine] = frozenset[Branch]().union(*found)
        return self._in_routines[routine]

    def _walk(self, node: sp.Basic, place: _Place, seen: set[sp.Basic]) -> None:
        if node.is_Number or node in seen:
            return
        seen.add(node)
        if self._pending.isdisjoint(self._below.get((id(place.where), node), self._pending)):
            return
        with suppress(ArithmeticError, TypeError, ValueError):  # no value, and so no arm taken
            if isinstance(node, BINDERS):
                self._walk_body(node, place, seen)
                return
            if isinstance(node, Call) and self._idle <= self._patience:
                self._walk_routine(node, place)
            for part in self._parts_used(node, place):
                self._walk(part, place, seen)

    def _walk_routine(self, node: Call, place: _Place) -> None:
        if not self._pending.isdisjoint(self._arms_of(node.routine)):
            call = names_of(place.where).term(node)
            for numbers in islice(place.numbers.inside(call), _REPEATS):
                seen: set[sp.Basic] = set()
                for result in node.routine.results:
                    self._walk(result, _Place(numbers, node.routine.where), seen)

    def _parts_used(self, node: sp.Basic, place: _Place) -> Iterator[sp.Basic]:
        if node in place.where:
            yield sp.S(place.where[node])
        elif node.is_Add or node.is_Mul or node.is_Pow:
            yield from node.args
        elif isinstance(node, sp.Piecewise):
            for position, (value, holds) in enumerate(node.args):
                yield holds
                if place.value(holds):
                    self._pending.discard(Branch(node, position))
                    yield value
                    return
        else:
            yield from node.args
            arms = {Branch(node, position) for position in _positions(node)}
            if arms & self._pending:
                self._pending -= {Branch(node, position) for position in _taken(node, place)}

    def _walk_body(self, node: sp.Basic, place: _Place, seen: set[sp.Basic]) -> None:
        body, variable, low, high = bound_parts(node)
        for part in (low, high, *(held := symbols_in(body) - {variable})):
            self._walk(part, place, seen)
        start, end = place.value(low), place.value(high)
        places = [start + (end - start) * (k + 0.5) / _PLACES for k in range(_PLACES)]
        if isinstance(node, Root):
            places = [place.value(node)]
        elif not isinstance(node, sp.Integral):
            places = sorted({start, *map(mpmath.nint, places), end}) if start <= end else []
        outer = {symbol: place.value(symbol) for symbol in held}
        for x in places:
            self._walk(body, _Place(Digits(outer | {variable: x}, _DIGITS), {}), set(outer))


@lru_cache(maxsize=256)  # sibling functions are checked at the same points, and share their terms
def _digits_at(symbols: tuple[sp.Symbol, ...], point: tuple[float, ...]) -> Digits:
    return Digits(dict(zip(symbols, map(mpmath.mpf, point), strict=True)), _DIGITS)


def _positions(node: sp.Basic) -> Iterable[int]:
    """An arm that only refuses is left out: no value can come of it."""
    if isinstance(node, sp.Piecewise):
        return [position for position, (value, _) in enumerate(node.args) if value is not sp.nan]
    if isinstance(node, sp.Min | sp.Max):
        return range(len(node.args))
    return range(2 if isinstance(node, _SIGNED) else 0)


def _taken(node: sp.Basic, place: _Place) -> list[int]:
    """A tie, or a zero, takes no side. The modulus of a complex number has none to miss."""
    values: list[Any] = [place.value(operand) for operand in node.args]
    if isinstance(node, _SIGNED):
        if mpmath.im(values[0]):
            return [0, 1]
        return [int(mpmath.re(values[0]) > 0)] if values[0] else []
    chosen = (min if isinstance(node, sp.Min) else max)(values)
    return [values.index(chosen)] if values.count(chosen) == 1 else []


def _text(arm: Branch) -> str:
    node, position = arm
    if isinstance(node, sp.Piecewise):
        holds = node.args[position][1]
        if holds == sp.true:
            return f"otherwise, after {_short(node.args[position - 1][1])}"
        return _short(holds)
    if isinstance(node, _SIGNED):
        return f"{_short(node.args[0])} {'<>'[position]} 0 in {type(node).__name__}"
    return f"{type(node).__name__} picks {_short(node.args[position])}"


def _short(node: sp.Basic) -> str:
    text = sp.sstr(node.replace(lambda part: isinstance(part, Certainly), lambda c: c.args[0]))
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3]}..."
