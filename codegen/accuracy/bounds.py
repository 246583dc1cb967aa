"""Running error analysis: a program that gives its result only where it can vouch for it."""

import math
from dataclasses import replace
from itertools import pairwise

import sympy as sp
from sympy.codegen.cfunctions import fma

from ...derivations.records.formula import Argument
from ...derivations.records.routine import Routine
from ..program import BINDERS, AsComplex, Program, rebuilt, substituted
from . import enclosure, functions
from .arithmetic import Arithmetic, at_most, where
from .enclosure import ROUNDOFF, Enclosure
from .markers import AsComputed, ErrorOf, Tail, Underflow

TOLERANCE = 9e-13  # a little below the promise, for what a first-order analysis leaves out
NEGLIGIBLE = 1e-200  # an absolute error that is not worth a test at run time
_UNDERFLOWN = 1e-290  # and one that such a test lets pass
_BINDER_ULPS = 200
_JUMPS = (sp.floor, sp.ceiling, sp.sign)


def can_be_bounded(program: Program) -> bool:
    return not any(
        v.has(*BINDERS, Routine) for v in (*program.definitions.values(), *program.results)
    )


def is_safe(program: Program, arguments: list[Argument]) -> bool:
    """Whether the ranges and signs alone rule out cancellation, overflow and underflow."""
    result = _Analysis(program, arguments, Arithmetic(NEGLIGIBLE)).of(program.results[0])
    is_small = result.error.is_Number and result.error <= NEGLIGIBLE
    return bool(is_small and result.ulps * ROUNDOFF <= TOLERANCE and not result.is_complex)


def guarded(program: Program, arguments: list[Argument], tolerance: float = TOLERANCE) -> Program:
    """Return the program of the first result, or of NaN where its error may be too large.

    A second result is the natural scale, against which the error is measured where that is larger.
    """
    analysis = _Analysis(program.pruned(), arguments, steps := Arithmetic())
    result = analysis.of(program.results[0])
    value, error, size = result.value, result.whole_error, result.size
    if result.is_complex:
        value = steps.named(sp.re(result.value, evaluate=False))
        error += sp.Abs(sp.im(result.value, evaluate=False), evaluate=False)
    for scale in program.results[1:]:
        size = sp.Max(size, analysis.of(scale).size, evaluate=False)
    # An infinite result has an infinite allowance, and is refused later.
    holds = at_most(steps.named(error, "e"), tolerance * size + _UNDERFLOWN)
    return Program(program.parameters, steps.definitions, (where(holds, value, sp.nan),)).pruned()


class _Analysis:
    def __init__(self, program: Program, arguments: list[Argument], steps: Arithmetic) -> None:
        self._definitions, self._steps = program.definitions, steps
        self._known = {a.symbol: enclosure.of_argument(a) for a in arguments}
        for symbol in program.definitions:  # in order, or a long chain would recurse too deep
            self.of(symbol)

    def of(self, node: sp.Basic) -> Enclosure:
        if node not in self._known:
            self._known[node] = self._enclose(node)
        return self._known[node]

    def _enclose(self, node: sp.Basic) -> Enclosure:
        steps = self._steps
        if node in self._definitions:
            return self.of(self._definitions[node])
        if node.is_Atom:
            is_number = node.is_finite and node is not sp.nan
            return enclosure.of_constant(node) if is_number else Enclosure(node, low=0, high=0)
        if isinstance(node, sp.Piecewise):
            return self._cases(node)
        if isinstance(node, BINDERS):  # its own rounding is assumed, and what follows is bounded
            for symbol in sorted(node.free_symbols, key=sp.default_sort_key):
                node = substituted(node, symbol, self.of(symbol).value)
            return Enclosure(steps.named(node), _BINDER_ULPS)
        if isinstance(node, AsComputed):
            return Enclosure(steps.named(self._plain(node.args[0])), low=0, high=0)
        operands = [self.of(operand) for operand in node.args]
        first = operands[0]
        if node.is_Add:
            return steps.sum(operands)
        if node.is_Mul:
            return steps.product(operands)
        if node.is_Pow and node.exp.is_Integer:
            return steps.whole_power(first, int(node.exp))
        if node.is_Pow and node.base == -1 and node.exp.is_integer:
            sign = 1 - 2 * sp.Mod(operands[1].value, 2, evaluate=False)
            return Enclosure(
                steps.named(sign), 0, self._jump(operands[1:], 0.4), 0, 0, 0, True, True
            )
        if isinstance(node, ErrorOf | Underflow):
            error = first.whole_error if isinstance(node, ErrorOf) else steps.underflow(first)
            return Enclosure(sp.S.Zero, error=steps.named(error, "e"), low=0, high=0)
        if isinstance(node, Tail):
            return self._tail(first, *node.args[1:])
        if isinstance(node, fma) and not all(operand.is_exact for operand in operands):
            product = replace(steps.product(operands[:2]), ulps=first.ulps + operands[1].ulps)
            total = steps.sum([product, operands[2]])
            return replace(total, value=self._applied(node, operands))
        return self._without_rounding(node, operands) or functions.call(steps, node, operands)

    def _applied(self, node: sp.Basic, operands: list[Enclosure]) -> sp.Expr:
        return self._steps.named(node.func(*(x.value for x in operands), evaluate=False))

    def _without_rounding(self, node: sp.Basic, operands: list[Enclosure]) -> Enclosure | None:
        first, steps = operands[0], self._steps
        if isinstance(node, sp.UnevaluatedExpr):
            return first
        if isinstance(node, AsComplex | sp.conjugate):
            return replace(first, value=self._applied(node, operands), sign=0, is_complex=True)
        if isinstance(node, sp.Abs):
            ulps, value = first.ulps + 2 * first.is_complex, self._applied(node, operands)
            return replace(first, value=value, ulps=ulps, sign=1, is_complex=False)
        if isinstance(node, sp.re | sp.im):
            error = steps.named(first.whole_error, "e")
            return Enclosure(self._applied(node, operands), 0, error, high=first.high)
        if isinstance(node, _JUMPS):
            high, sign = 0 if isinstance(node, sp.sign) else max(first.high, 0) + 0.4, first.sign
            value, error = self._applied(node, operands), self._jump(operands)
            return Enclosure(value, 0, error, 0, high, sign, is_whole=True)
        if isinstance(node, sp.Min | sp.Max):
            return self._extreme(node, list(map(steps.watched, operands)))
        if isinstance(node, sp.Mod):
            value, period = self._applied(node, operands), operands[1]
            error = first.whole_error + first.size / period.size * period.whole_error
            if first.is_whole and period.is_whole and error == 0:
                return Enclosure(value, 0, error, 0, period.high, period.sign, is_whole=True)
            return Enclosure(value, 1, steps.named(error, "e"), high=period.high, sign=period.sign)
        return None

    def _extreme(self, node: sp.Basic, operands: list[Enclosure]) -> Enclosure:
        signs, outer = {operand.sign for operand in operands}, 1 if isinstance(node, sp.Max) else -1
        merged = _merged(self._applied(node, operands), operands)
        error = self._steps.named(sp.Add(*(operand.error for operand in operands)), "e")
        return replace(merged, error=error, sign=outer if outer in signs else merged.sign)

    def _cases(self, node: sp.Piecewise) -> Enclosure:
        steps, tests = self._steps, [holds for _, holds in node.args]
        conditions = list(map(self._plain, tests))
        arms = [self.of(value) for value, _ in node.args]

        def chosen(values: list[sp.Expr], stem: str) -> sp.Expr:
            if all(value.is_Number and value < NEGLIGIBLE for value in values) and stem == "e":
                return max(values)
            cases = sp.Piecewise(*zip(values, conditions, strict=True), evaluate=False)
            return steps.named(cases, stem)

        comparisons = sorted(sp.Tuple(*tests).atoms(sp.Rel), key=sp.default_sort_key)
        misjudged = sp.Add(*map(self._misjudged, comparisons))
        error = steps.named(chosen([arm.error for arm in arms], "e") + misjudged, "e")
        return replace(_merged(chosen([arm.value for arm in arms], "v"), arms), error=error)

    def _misjudged(self, comparison: sp.Rel) -> sp.Expr:
        """Infinite where rounding may have decided the test, and not only by a hair."""
        sides = [self.of(side) for side in comparison.args]
        if all(_is_accurate(side) for side in sides):
            return sp.S.Zero
        gap = sp.Abs(sides[0].value - sides[1].value, evaluate=False)
        error = sides[0].whole_error + sides[1].whole_error
        return where(at_most(error, gap + TOLERANCE * sides[0].size + _UNDERFLOWN), sp.S.Zero)

    def _jump(self, operands: list[Enclosure], most: float = math.inf) -> sp.Expr:
        """A jump is placed as the floats have it, provided that they are accurate."""
        (operand,) = operands
        if operand.is_exact or (_is_accurate(operand) and most == math.inf):
            return sp.S.Zero
        limit = TOLERANCE * operand.size + _UNDERFLOWN if most == math.inf else most
        return self._steps.named(where(at_most(operand.whole_error, limit), sp.S.Zero), "e")

    def _tail(self, x: Enclosure, reach: sp.Expr, rest: sp.Expr, *series: sp.Expr) -> Enclosure:
        terms = [(power, c) for power, c in enumerate(series) if c]
        value = sp.Float(terms[-1][1], 17)
        for (higher, _), (lower, coefficient) in pairwise(reversed(terms)):
            step = self._steps.named(x.value ** (higher - lower))
            value = self._steps.named(fma(value, step, sp.Float(coefficient, 17)))
        leading = enclosure.of_constant(series[0])
        # The power is capped, since a denormal one would be slow.
        power = sp.Max(x.size, 1e-3, evaluate=False) ** len(series)
        error = sp.Float(rest) * power + 4 * float(abs(series[0])) * x.whole_error
        error = self._steps.named(where(at_most(x.size, reach), error), "e")
        return Enclosure(value, 8, error, leading.low - 1, leading.high + 1, leading.sign, True)

    def _plain(self, node: sp.Basic) -> sp.Basic:
        """Return the node as it is computed, with no regard to its error."""
        if node.is_Symbol or (isinstance(node, sp.Expr) and node in self._known):
            return self.of(node).value
        if node.is_Relational:
            return node.func(*(self.of(side).value for side in node.args), evaluate=False)
        return node if node.is_Atom else rebuilt(node, self._plain)


def _is_accurate(operand: Enclosure) -> bool:
    return bool(operand.error.is_Number and operand.error <= NEGLIGIBLE)


def _merged(value: sp.Expr, choices: list[Enclosure]) -> Enclosure:
    signs = {choice.sign for choice in choices}
    return Enclosure(
        value,
        max(choice.ulps for choice in choices),
        low=min(choice.low for choice in choices),
        high=max(choice.high for choice in choices),
        sign=signs.pop() if len(signs) == 1 else 0,
        is_nonzero=all(choice.is_nonzero for choice in choices),
        is_whole=all(choice.is_whole for choice in choices),
        is_complex=any(choice.is_complex for choice in choices),
    )
