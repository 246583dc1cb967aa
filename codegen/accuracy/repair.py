"""Searches for equal forms of a formula that hold where the typed one loses its digits."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice

import sympy as sp

from ...derivations import Formula
from ...derivations.records.ranges import float_limits
from ...evaluation.simpler import simpler
from ...problems.errors import InputError
from ..complexes import may_pass_through_complex, widened
from ..program import AsComplex, Program, rebuilt
from ..rewriting import rewritten
from . import algebra, asymptotic, identities
from .bounds import TOLERANCE, guarded
from .double_double import in_double_double
from .interpreter import evaluate
from .markers import Tail
from .oracle import true_value
from .sampling import Point, sample_points

# Work is limited by counts and never by time, so that every run writes the same module.
_POINTS = 240
_MOST_FORMS = 4
_MOST_TRIALS = 36  # for each form
_LARGEST = 600  # nodes of a form
_MOST_DOUBLED = 150  # operations; a longer form would take too long to compile
_FEWEST_GAINED = 3  # points, for a form to be worth its place

_DOUBLED = "double-double arithmetic"
_NEVER_DOUBLED = (sp.I, AsComplex, Tail, sp.nan, sp.oo, -sp.oo, sp.zoo)

Rewrite = Callable[[sp.Expr], sp.Expr]


@dataclass(frozen=True, eq=False)
class Form:
    """A guarded program, and how it came of the formula."""

    steps: tuple[str, ...]
    expression: sp.Expr
    program: Program
    values: Mapping[int, float]  # at those points of the search where it gives one

    @property
    def covers(self) -> frozenset[int]:
        return frozenset(self.values)

    @property
    def is_doubled(self) -> bool:
        return _DOUBLED in self.steps

    @property
    def description(self) -> str:
        return ", then ".join(self.steps) or "as typed"


def with_scale(formula: Formula, expression: sp.Expr) -> Program:
    symbols = tuple(argument.symbol for argument in formula.arguments)
    scale = () if formula.scale is None else (sp.S(formula.scale),)
    return Program(symbols, formula.where, (expression, *scale)).pruned()


def repaired_forms(formula: Formula, tolerance: float = TOLERANCE) -> list[Form]:
    """Return the forms to try in turn. The typed one is left out if the others cover it."""
    search, expression = _FormSearch(formula, tolerance), _written_out(formula)
    typed = search.forms[0]
    while (
        expression is not None and len(search.forms) <= _MOST_FORMS and search.add_best(expression)
    ):
        pass
    repairs = search.forms[1:]
    is_superseded = repairs and typed.covers <= frozenset().union(*(f.covers for f in repairs))
    in_reals = repairs if is_superseded else search.forms
    return [*in_reals, *search.in_complex_numbers(), *search.in_double_double()]


def _written_out(formula: Formula) -> sp.Expr | None:
    """Return one expression in basic functions and exact numbers, if it is small and real."""
    expression = sp.S(formula.expression)
    for symbol, value in reversed(formula.definitions_for(expression).items()):
        if _node_count(expression := expression.xreplace({symbol: value})) > _LARGEST:
            return None
    if expression.has(sp.I, sp.re, sp.im, sp.arg):
        return None
    exact = expression.xreplace({x: sp.Rational(x) for x in expression.atoms(sp.Float)})
    return _in_basic_functions(exact)


def lowered(program: Program) -> Program:
    """Return the program in basic functions, with its constants as they are."""
    definitions = {s: _in_basic_functions(value) for s, value in program.definitions.items()}
    return Program(
        program.parameters, definitions, tuple(map(_in_basic_functions, program.results))
    )


def _in_basic_functions(node: sp.Basic) -> sp.Basic:
    if node.is_Atom:
        return node
    equal = simpler(node)
    return rebuilt(node, _in_basic_functions) if equal is None else _in_basic_functions(equal)


def _node_count(expression: sp.Expr) -> int:
    """Count up to just past the limit, and a series as one."""
    count, pending = 0, [expression]
    while pending and count <= _LARGEST:
        node = pending.pop()
        count, pending = count + 1, [*pending, *(node.args[:1] if node.func is Tail else node.args)]
    return count


class _FormSearch:
    def __init__(self, formula: Formula, tolerance: float) -> None:
        self._tolerance = tolerance
        self._formula, self._points = formula, sample_points(formula, _POINTS)
        self._truths = [true_value(formula, point) for point in self._points]
        self._add_limits_at_zero()
        self._tried: dict[sp.Expr, Form | None] = {}
        self.forms = [self._form((), sp.S(formula.expression))]
        self._open = [
            k
            for k, truth in enumerate(self._truths)
            if truth is not None and _is_real(truth) and k not in self.forms[0].covers
        ]

    def _add_limits_at_zero(self) -> None:
        """Where the formula is 0/0 at an argument's zero, ask for its limit there."""
        for argument in self._formula.arguments:
            symbol, (low, high) = argument.symbol, float_limits(argument)
            if symbol.is_integer or not low <= 0 <= high:
                continue
            steps = [step for step in (1e-60, -1e-60, 1e-90) if low < step < high]
            for point in self._points[: 2 * _FEWEST_GAINED] if steps else ():
                if true_value(self._formula, at_zero := point | {symbol: 0.0}) is None:
                    first, *others = (true_value(self._formula, point | {symbol: x}) for x in steps)
                    if first is not None and all(_agree(first, other) for other in others):
                        self._points.append(at_zero)
                        self._truths.append(first * (abs(first) > 1e-50))

    def add_best(self, expression: sp.Expr) -> bool:
        """Add the form that settles the most open points, and say whether there is one."""
        if len(self._open) < _FEWEST_GAINED:
            return False
        merits: dict[Form, float] = {}
        for steps, candidate in islice(self._candidates(expression), _MOST_TRIALS):
            form = self._trial(steps, candidate)
            if form and (gained := len(form.covers.intersection(self._open))) >= _FEWEST_GAINED:
                cost = len(form.program.definitions) / 30
                merits[form] = gained + len(form.covers) / _POINTS - cost
                if gained == len(self._open) or (
                    gained > 0.97 * len(self._open) and len(merits) > 2
                ):
                    break
        if merits:
            self.forms.append(best := max(merits, key=merits.__getitem__))
            self._open = [k for k in self._open if k not in best.covers]
        return bool(merits)

    def in_complex_numbers(self) -> list[Form]:
        """Return the typed form on complex values, if real results come of them."""
        expression = sp.S(self._formula.expression)
        typed = rewritten(with_scale(self._formula, expression))
        if not (self._open and may_pass_through_complex(typed)):
            return []
        form = self._form(("complex numbers",), expression, widened(typed))
        still_open = [k for k in self._open if k not in form.covers]
        if still_open == self._open or not self._is_true(form):
            return []
        self._open = still_open
        return [form]

    def in_double_double(self) -> list[Form]:
        """Return the form that gains the most by it, if any is real and short enough."""
        doubled = []
        for form in self.forms if self._open else self.forms[:1]:
            exact = lowered(with_scale(self._formula, form.expression))
            parts = sp.Tuple(*(plain := rewritten(exact)).definitions.values(), plain.results[0])
            if not parts.has(*_NEVER_DOUBLED) and sp.count_ops(parts) <= _MOST_DOUBLED:
                steps = (*form.steps, _DOUBLED)
                doubled.append(self._form(steps, form.expression, in_double_double(exact)))
        doubled.sort(key=lambda form: -len(form.covers.intersection(self._open)))
        return list(filter(self._is_true, doubled))[:1]

    def _candidates(self, expression: sp.Expr) -> Iterator[tuple[tuple[str, ...], sp.Expr]]:
        """Yield distinct forms, by one rewrite and then by more."""
        examples = [self._points[k] for k in self._open[:: 1 + len(self._open) // 4]]
        seen, queue = {expression}, [(tuple[str, ...](), expression)]
        for steps, start in queue:
            is_final = len(steps) == 3 or start.has(Tail)
            for name, rewrite in () if is_final else _rewrites(examples, with_series=not steps):
                if name in steps:
                    continue
                # A rewrite that SymPy cannot carry out is one fewer to choose from.
                with suppress(ArithmeticError, TypeError, ValueError, sp.PolynomialError):
                    if (form := rewrite(start)) not in seen and _node_count(form) <= _LARGEST:
                        seen.add(form)
                        queue.append(((*steps, name), form))
                        yield queue[-1]

    def _form(
        self, steps: tuple[str, ...], expression: sp.Expr, exact: Program | None = None
    ) -> Form:
        program = rewritten(exact or with_scale(self._formula, expression))
        program = guarded(program, list(self._formula.arguments), self._tolerance)
        values = evaluate(program, [list(point.values()) for point in self._points])
        return Form(
            steps, expression, program, {k: x for k, x in enumerate(values) if not math.isnan(x)}
        )

    def _trial(self, steps: tuple[str, ...], expression: sp.Expr) -> Form | None:
        if expression not in self._tried:
            self._tried[expression] = None
            with suppress(InputError):  # it has a function or a constant that does not compile
                form = self._form(steps, expression)
                self._tried[expression] = form if self._is_true(form) else None
        return self._tried[expression]

    def _is_true(self, form: Form) -> bool:
        """An identity may fail off the range for which it was meant."""
        allowed = 11 * self._tolerance
        errors = (
            (k, abs(value - truth) - allowed * abs(truth))
            for k, value in form.values.items()
            if (truth := self._truths[k]) is not None
        )
        return not any(error > 1e-200 and error > allowed * self._scale(k) for k, error in errors)

    def _scale(self, k: int) -> float:
        if self._formula.scale is None:
            return 0.0
        return abs(true_value(self._formula, self._points[k], self._formula.scale) or 0)


def _agree(first: complex, other: complex | None) -> bool:
    return other is not None and abs(first - other) <= 1e-15 * abs(first) + 1e-50


def _is_real(truth: complex) -> bool:
    return truth.imag == 0 and math.isfinite(truth.real)


def _rewrites(examples: Sequence[Point], *, with_series: bool) -> Iterator[tuple[str, Rewrite]]:
    yield "a difference as a product", identities.with_differences
    yield "conjugates", identities.with_conjugates
    yield "the distance from 1", identities.near_one
    yield "one fraction", lambda e: algebra.one_fraction(algebra.combined(e))
    yield "factors", algebra.factored
    yield "case by case", algebra.case_by_case
    for point in examples:
        yield "scaled exponentials", partial(asymptotic.with_scaled_exponentials, point=point)
    for order in (2, 4, 8) if with_series else ():
        for point in examples:
            yield "a series", partial(asymptotic.with_series, point=point, order=order)
