"""The walk that gives terms their values. A subclass supplies the numbers."""

import operator
from collections.abc import Callable, Hashable, Iterator, Mapping
from copy import copy
from functools import lru_cache
from typing import Any, Self, cast

import sympy as sp

from .terms import Definitions, Term, names_of, symbol_term

COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_MOST_STEPS = 2000  # towards a root
_FEW_ROUTINES, _FEW_OPERANDS, _MOST_CALLS = 5, 80, 5000
_CALLS: dict[Any, tuple[Any, ...]] = {}


class Walk:
    """The values at one point, each found once and only if it is needed.

    So a definition that no taken branch uses cannot fail. A term of the kind "Pow" is evaluated
    by the method `_pow`, and so on. Kinds with no method are functions, and go to `apply`.
    """

    nan: Any

    def __init__(self, given: Mapping[sp.Symbol, Any]) -> None:
        self.known: dict[Term, Any] = {symbol_term(s): x for s, x in given.items()}
        self._outer: tuple[Walk, Term] | None = None  # around a body, and the body's variable

    def value(self, node: sp.Basic, where: Definitions | None = None) -> Any:
        return self.of(names_of(where or {}).term(sp.S(node)))

    def of(self, wanted: Term) -> Any:
        known = self.known
        if wanted in known:
            return known[wanted]
        methods, outer = _methods(cast(Any, type(self))), self._outer
        pending = [wanted]  # a stack, since a long chain of definitions would recurse too deep
        while pending:
            term = pending[-1]
            if term in known:
                pending.pop()
            elif outer and outer[1] not in term.inputs:  # it is the same all along the body
                known[term] = outer[0].of(term)
            elif missing := [part for part in term.needed if part not in known]:
                pending += missing
            elif method := methods.get(term.kind):
                known[term] = method(self, term)
            else:
                known[term] = self.apply(term, [known[part] for part in term.operands])
        return known[wanted]

    def apply(self, term: Term, operands: list[Any]) -> Any:
        """Return the value of a function or a comparison."""
        raise NotImplementedError

    def is_real(self, value: Any) -> bool:
        raise NotImplementedError

    def whole(self, value: Any) -> int:
        """Return a count of terms or of repeats."""
        return int(value)

    def elsewhere(self, known: dict[Term, Any], call: Term | None = None) -> Self:
        """Return a walk with the same settings, inside a body or inside the routine of a call."""
        inner = copy(self)
        inner.known, inner._outer = known, None
        return inner

    def along(self, binder: Term, x: Any) -> Self:
        """Return the walk inside a sum, an integral or an equation, where its variable is x."""
        variable = binder.operands[1]
        inner = self.elsewhere({variable: x})
        inner._outer = self, variable
        return inner

    def body_of(self, binder: Term) -> Callable[[Any], Any]:
        return lambda x: self.along(binder, x).of(binder.operands[0])

    def limits_of(self, binder: Term) -> tuple[Any, Any]:
        return self.of(binder.operands[2]), self.of(binder.operands[3])

    def inside(self, call: Term) -> Iterator[Self]:
        """Yield the walk inside a routine, for each time that the call runs it."""
        parameters, results = _routine_terms(call.operands[0])
        operands = list(map(self.of, call.operands[1:]))
        for _ in range(self.whole(operands.pop(0)) if call.kind == "Repeat" else 1):
            yield (inner := self.elsewhere(dict(zip(parameters, operands, strict=True)), call))
            operands[-len(results) :] = map(inner.of, results)

    def _symbol(self, term: Term) -> Any:
        raise ValueError(f"{term.node} has no value")

    def _routine(self, term: Term) -> None:
        """Only its calls have values."""

    def fingerprint(self, operands: list[Any]) -> Hashable:
        """Return what tells these numbers, at this precision, from all others, or else None."""
        return None

    def _call(self, term: Term) -> tuple[Any, ...]:
        """A long routine, such as a beam's solution, is often asked the same again."""
        routine, *operands = term.operands
        is_long = len(routine.node.called) > _FEW_ROUTINES or (
            term.kind == "Repeat" and len(operands) > _FEW_OPERANDS
        )
        if not (is_long and (given := self.fingerprint(list(map(self.of, operands))))):
            return self._results(term)
        if (key := (type(self), term.kind, routine, given)) not in _CALLS:
            if len(_CALLS) > _MOST_CALLS:
                _CALLS.clear()
            _CALLS[key] = self._results(term)
        return _CALLS[key]

    def _results(self, term: Term) -> tuple[Any, ...]:
        results = _routine_terms(term.operands[0])[1]
        values = tuple(map(self.of, term.operands[-len(results) :]))  # if it is run no time
        for inner in self.inside(term):
            values = tuple(map(inner.of, results))
        return values

    _repeat = _call

    def _part(self, term: Term) -> Any:
        source = self.known[term.operands[0]]
        return source[term.operands[1].node.p] if isinstance(source, tuple) else self.nan

    def _tuple(self, term: Term) -> tuple[Any, ...]:
        return tuple(map(self.of, term.operands))

    def _piecewise(self, term: Term) -> Any:
        for value, holds in zip(term.operands[::2], term.operands[1::2], strict=True):
            if self.of(holds):
                return self.of(value)
        return self.nan

    def _ite(self, term: Term) -> Any:
        test, yes, no = term.operands
        return self.of(yes if self.of(test) else no)

    def _and(self, term: Term) -> Any:
        return all(map(self.of, term.operands))

    def _or(self, term: Term) -> Any:
        return any(map(self.of, term.operands))

    def _not(self, term: Term) -> Any:
        return not self.of(term.operands[0])

    def _certainly(self, term: Term) -> Any:
        (comparison,) = term.operands
        try:
            sides = list(map(self.of, comparison.operands))
        except (ZeroDivisionError, TypeError):  # a pole, or the greater of two complex numbers
            return False
        is_plain = comparison.kind in COMPARISONS  # and no conjunction, whose parts decide
        return (not is_plain or all(map(self.is_real, sides))) and self.of(comparison)

    def steps_of(self, binder: Term) -> tuple[list[Any], int]:
        """Return a sum's terms or a product's factors, and 1, or -1 if it runs backwards."""
        low, high = self.limits_of(binder)
        count, body = self.whole(high - low + 1), self.body_of(binder)
        # SymPy's convention for reversed limits
        return [body(low + k) for k in range(min(count, 0), max(count, 0))], -1 if count < 0 else 1


@lru_cache
def _methods(walk: type) -> dict[str, Callable[[Any, Term], Any]]:
    kinds = "Symbol Number Add Mul Pow Piecewise ITE And Or Not Certainly Tuple Routine Call Repeat"
    kinds += " Part Root NthRoot PolynomialRoot Determinant Integral Sum Product Tridiagonal"
    return {k: method for k in kinds.split() if (method := getattr(walk, f"_{k.lower()}", None))}


@lru_cache(maxsize=4096)
def _routine_terms(routine: Term) -> tuple[list[Term], list[Term]]:
    """Return its parameters and its results."""
    names = names_of(routine.node.where)
    return list(map(symbol_term, routine.node.parameters)), list(
        map(names.term, routine.node.results)
    )


def ridders_steps(
    function: Callable[[Any], Any],
    low: Any,
    high: Any,
    rounded: Callable[[Any], Any] = operator.pos,
) -> Iterator[Any]:
    """Yield ever better values of a root, or none if the function keeps its sign.

    Ridders' method keeps the bracket, and at least halves it at every step. It ends at an exact
    zero. `rounded` turns the result of a step into a plain number, as a ball into its midpoint.
    """
    at_low, at_high = function(low), function(high)
    if at_low == 0 or at_high == 0:
        yield low if at_low == 0 else high
    if not (at_low < 0 < at_high or at_high < 0 < at_low):
        return
    is_rising = at_low < 0
    for _ in range(_MOST_STEPS):
        middle = rounded((low + high) / 2)
        at_middle = function(middle)
        step = at_middle / (at_middle * at_middle - at_low * at_high) ** 0.5
        best = rounded(middle + (middle - low) * (-step if is_rising else step))
        yield best
        if (at_best := function(best)) == 0:
            return
        for x, y in (middle, at_middle), (best, at_best):
            if not (low < x < high or high < x < low) or y == 0:
                continue
            if (y < 0) == is_rising:
                low, at_low = x, y
            else:
                high, at_high = x, y


def ridders_root(function: Callable[[Any], Any], low: Any, high: Any, closeness: Any) -> Any:
    """Return the root once a step moves it by less than that share, or None if there is none."""
    best = None
    for better in ridders_steps(function, low, high):
        if best is not None and not abs(better - best) > closeness * abs(better):
            return better
        best = better
    return best
