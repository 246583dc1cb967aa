"""Rewrites a program so that its arithmetic carries each rounding error along.

A value becomes a float and a small correction. Sums, products, quotients and square roots then
keep about 32 digits, and a function sees all of its operand.
"""

from functools import reduce
from typing import NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import fma, log1p

from ..program import Program, rebuilt
from .markers import AsComputed, ErrorOf, Underflow


class _Pair(NamedTuple):
    high: sp.Expr
    low: sp.Expr = sp.S.Zero

    @property
    def total(self) -> sp.Expr:
        return self.high + self.low


def in_double_double(program: Program) -> Program:
    """Return an equal program. Its constants must not have been folded."""
    writer = _Writer(program)
    for symbol in program.definitions:  # in order, or a long chain would recurse too deep
        writer.pair(symbol)
    result = writer.pair(program.results[0]).total
    definitions = {**program.definitions, **writer.definitions}
    return Program(program.parameters, definitions, (result, *program.results[1:]))


class _Writer:
    def __init__(self, program: Program) -> None:
        self._given = program.definitions
        self._pairs = {symbol: _Pair(symbol) for symbol in program.parameters}
        self.definitions: dict[sp.Symbol, sp.Expr] = {}

    def pair(self, node: sp.Basic) -> _Pair:
        if node not in self._pairs:
            self._pairs[node] = self._split(node)
        return self._pairs[node]

    def _named(self, value: sp.Expr) -> sp.Expr:
        if value.is_Atom:
            return value
        self.definitions[name := sp.Dummy("part", real=True)] = value
        return name

    def _float(self, value: sp.Expr) -> sp.Expr:
        return value if value.is_Atom else self._named(AsComputed(value, evaluate=False))

    def _residual(self, a: sp.Expr, b: sp.Expr, c: sp.Expr) -> sp.Expr:
        """Return a b + c where that is a float, but for underflow."""
        return self._float(fma(a, b, c)) + Underflow(c, evaluate=False)

    def _split(self, node: sp.Basic) -> _Pair:
        if node in self._given:
            return self.pair(self._given[node])
        if node.is_number and node.is_real:
            return self._constant(node)
        if isinstance(node, sp.Piecewise):
            arms, tests = zip(
                *((self.pair(value), holds) for value, holds in node.args), strict=True
            )
            high, low = (
                self._named(sp.Piecewise(*zip(part, tests, strict=True), evaluate=False))
                for part in zip(*arms, strict=True)
            )
            return _Pair(self._float(high), self._named(low + ErrorOf(high, evaluate=False)))
        if node.is_Add or node.is_Mul:
            constant, rest = node.as_independent(*node.free_symbols, as_Add=node.is_Add)
            parts = [*node.make_args(rest), *[constant] * (constant != node.identity)]
            return reduce(self._sum if node.is_Add else self._product, map(self.pair, parts))
        if node.is_Pow and node.exp.is_Rational and node.exp.q <= 2:
            base = self.pair(node.base)
            return self._power(self._root(base) if node.exp.q == 2 else base, node.exp.p)
        value = self._named(self._function(node))
        return _Pair(self._float(value), ErrorOf(value, evaluate=False))

    def _constant(self, number: sp.Expr) -> _Pair:
        exact = sp.Rational(number if number.is_Number else number.evalf(50))
        high = sp.Rational(float(exact))
        return _Pair(high, exact - high)

    def _function(self, node: sp.Basic) -> sp.Expr:
        if node.is_Atom or (node.is_Pow and node.base == -1):
            return node
        if not isinstance(node, sp.sin | sp.cos | sp.exp | sp.log):
            return rebuilt(node, lambda part: self._named(self.pair(part).total))
        high, low = self.pair(node.args[0])
        if low == 0:
            return node.func(high, evaluate=False)
        if isinstance(node, sp.sin | sp.cos):
            return sp.expand_trig(node.func(high + self._named(low)))
        if isinstance(node, sp.exp):
            return self._named(sp.exp(high)) * self._named(sp.exp(low, evaluate=False))
        return sp.log(high) + log1p(low / high, evaluate=False)

    def _sum(self, a: _Pair, b: _Pair) -> _Pair:
        """Knuth's two-sum."""
        high = self._float(a.high + b.high)
        of_b = self._float(high - a.high)
        of_a = self._float(high - of_b)
        lost = self._float(self._float(a.high - of_a) + self._float(b.high - of_b))
        return _Pair(high, self._named(lost + a.low + b.low))

    def _product(self, a: _Pair, b: _Pair) -> _Pair:
        if b.low == 0 and b.high in (-1, 2, -2):
            return _Pair(self._float(a.high * b.high), a.low * b.high)
        high = self._float(a.high * b.high)
        lost = self._residual(a.high, b.high, -high)
        return _Pair(high, self._named(lost + a.high * b.low + a.low * b.total))

    def _root(self, a: _Pair) -> _Pair:
        high = self._float(sp.sqrt(a.high))
        lost = self._residual(-high, high, a.high)
        return _Pair(high, self._named((lost + a.low) / (high + sp.sqrt(a.total))))

    def _power(self, a: _Pair, exponent: int) -> _Pair:
        if exponent < 0:
            a = self._power(a, -exponent)
            high = self._float(1 / a.high)
            lost = self._float(fma(-high, a.high, sp.S.One))
            return _Pair(high, self._named((lost - high * a.low) / a.total))
        if exponent == 1:
            return a
        half = self._power(a, exponent // 2)
        square = self._product(half, half)
        return self._product(square, a) if exponent % 2 else square
