"""Prints a program as plain Python on balls of many digits, for where floats are not enough."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import Cbrt, expm1, fma, hypot, log1p

from ...derivations.records.formula import Certainly
from ...derivations.records.routine import Call, Part
from ...evaluation.simpler import simpler
from ...evaluation.terms import bound_parts, needed_definitions, symbols_in
from .. import operations
from ..kernels import Kernels
from ..layout import INDENT, bracketed
from ..naming import LocalNames
from ..program import BINDERS, AsComplex, Program
from ..tree import variable

_METHODS = {
    name: name
    for name in ["exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "floor", "sign"]
}
_METHODS |= {f"a{f}{h}": f"a{f}{h}" for f in ("sin", "cos", "tan") for h in ("", "h")}
_METHODS |= {"re": "real_part", "im": "imaginary_part", "Abs": "modulus", "arg": "angle"}
_OTHERWISE = {
    expm1: "{0}.exp() - 1",
    log1p: "({0} + 1).log()",
    fma: "{0} * {1} + {2}",
    hypot: "({0} * {0} + {1} * {1}).sqrt()",
    Cbrt: "{0}.sign() * {0}.modulus().power(_ball(1) / 3)",
    sp.atan2: "({1} + {0} * _ball(1j)).angle()",
    sp.conjugate: "{0}.real_part() * 2 - {0}",
    sp.ceiling: "-(-{0}).floor()",
    sp.Mod: "{0} - {1} * ({0} / {1}).floor()",
    sp.sinc: '{0}.pick("==", _ball(1), {0}.sin() / {0})',
    sp.UnevaluatedExpr: "{0}",
    AsComplex: "{0}",
}
_PAIRWISE = {
    sp.Add: "{0} + {1}",
    sp.Mul: "{0} * {1}",
    sp.Min: '({0} - {1}).pick("<", {0}, {1})',
    sp.Max: '({0} - {1}).pick(">", {0}, {1})',
}
_CONSTANTS = {sp.pi: "_ball_of_pi()", sp.E: "_ball(1).exp()", sp.I: "_ball(1j)"}


def slow_function(name: str, program: Program, module: Kernels) -> list[str]:
    """Return the text of a function of balls, after that of the routines that it is first to call.

    The program's constants must not be folded.
    """
    writer = _BallWriter(program, module)
    lines = writer.function(name, program.parameters, *program.results)
    return [*writer.routines, "\n".join(lines)]


class _BallWriter:
    """Every step is computed, taken or not: a ball with no value raises no error."""

    def __init__(self, program: Program, module: Kernels) -> None:
        self._names, self._definitions, self._module = LocalNames(), program.definitions, module
        self.routines: list[str] = []
        self._known: dict[sp.Basic, str] = {}
        self._lines: list[str] = []

    def function(self, name: str, parameters: Sequence[sp.Symbol], *results: Any) -> list[str]:
        """Return the lines of a function. One inside another sees the values of the outer one."""
        outer_lines, outer_known, self._lines = self._lines, self._known, []
        own = {symbol: self._names.named(symbol) for symbol in parameters}
        seen = {n: x for n, x in outer_known.items() if symbols_in(n).isdisjoint(own)}
        self._known = seen | own
        for symbol in needed_definitions(self._definitions, *results):  # against deep recursion
            self.text(symbol)
        texts = list(map(self.text, results))
        ending = bracketed("return (", texts, ")") if len(texts) > 1 else [f"return {texts[0]}"]
        heading = bracketed(f"def {name}(", [f"{x}: Any" for x in own.values()], ") -> Any:")
        lines = [*heading, *(line and INDENT + line for line in (*self._lines, *ending))]
        self._lines, self._known = outer_lines, outer_known
        return lines

    def text(self, node: sp.Basic) -> str:
        if node not in self._known:
            text = self._computed(sp.S(node))
            self._known[node] = text if text.isidentifier() else self._stored(text)
        return self._known[node]

    def _stored(self, text: str) -> str:
        name = self._names.temporary()
        self._lines.append(f"{name} = {text}")
        return name

    def _binder(self, node: sp.Basic) -> str:
        body, bound, low, high = bound_parts(node)
        limits, name = [self.text(low), self.text(high)], self._names.temporary()
        lines = self.function(name, [bound], body)
        self._lines += ["", *lines, ""]
        return f"_ball_{type(node).__name__.lower()}({name}, {', '.join(limits)})"

    def _call(self, call: Call) -> str:
        routine, names = call.routine, self._module.slow_routines
        if routine not in names:
            names[routine] = f"_slow_{routine.name}_{len(names)}"
            self.routines += slow_function(names[routine], Program.of(routine), self._module)
        operands, name = list(map(self.text, call.operands)), self._names.temporary()
        self._lines += bracketed(f"{name} = {names[routine]}(", operands, ")")
        return name

    def _computed(self, node: sp.Basic) -> str:
        if node in self._definitions:
            return self.text(self._definitions[node])
        if node.is_Atom or _is_long_constant(node):
            return _constant(node)
        if isinstance(node, Call):
            return self._call(node)
        if isinstance(node, Part):
            return f"{self.text(node.args[0])}[{node.args[1]}]"
        if isinstance(node, BINDERS):
            return self._binder(node)
        if isinstance(node, sp.Piecewise):
            result = "" if node.args[-1][1] == sp.true else self.text(sp.nan)
            for value, holds in reversed(node.args):
                result = self._choice(holds, self.text(value), result)
            return result
        if node.func not in _OTHERWISE and (equal := simpler(node)) is not None:
            return self.text(equal)
        if node.is_Pow and node.exp.is_Rational and node.exp.q <= 2:
            root = self.text(node.base) + ".sqrt()" * (node.exp.q == 2)
            return root if node.exp.p == 1 else f"{root}.whole_power({node.exp.p})"
        if isinstance(node, sp.Function) and node.is_number and type(node).__name__ not in _METHODS:
            return _constant(node)
        first, *others = operands = [self.text(operand) for operand in node.args]
        if step := _PAIRWISE.get(node.func):
            for other in others:
                first = self._stored(step.format(first, other))
            return first
        if node.is_Pow:
            return f"{first}.power({others[0]})"
        if node.func in _OTHERWISE:
            return _OTHERWISE[node.func].format(*operands)
        if method := _METHODS.get(type(node).__name__):
            return f"{first}.{method}()"
        return self._in_floats(node, operands)

    def _in_floats(self, node: sp.Basic, operands: list[str]) -> str:
        """A special function is known only to the digits of a float."""
        places = [f"x{position}" for position in range(len(operands))]
        call = operations.call(node, list(map(variable, places))).text
        return f"_ball_through(lambda {', '.join(places)}: {call}, {', '.join(operands)})"

    def _choice(self, holds: sp.Basic, yes: str, no: str) -> str:
        if holds in (sp.true, sp.false):
            return yes if holds else no
        if isinstance(holds, sp.Not):
            return self._choice(holds.args[0], no, yes)
        if isinstance(holds, sp.And | sp.Or):
            result = yes if isinstance(holds, sp.And) else no
            for part in holds.args:
                arms = (result, no) if isinstance(holds, sp.And) else (yes, result)
                result = self._choice(part, *arms)
            return result
        if isinstance(holds, Certainly):
            return self._choice(holds.args[0], yes, no)
        if not holds.is_Relational:
            return self._choice(simpler(holds), yes, no)
        gap = f"({self.text(holds.lhs)} - {self.text(holds.rhs)})"
        return self._stored(f'{gap}.pick("{holds.rel_op}", {yes}, {no})')


def _is_long_constant(node: sp.Basic) -> bool:
    """A large truss has sums of a hundred roots. Short constants stay exact, for 0/0."""
    is_arithmetic = node.is_Add or node.is_Mul or node.is_Pow
    return bool(
        is_arithmetic
        and node.is_number
        and node.is_real
        and (len(node.args) > 8 or any(map(_is_long, node.atoms(sp.Rational))))
    )


def _is_long(number: sp.Rational) -> bool:
    return bool(max(abs(number.p), number.q) >= 10**40)


def _constant(number: sp.Basic) -> str:
    if number in _CONSTANTS:
        return _CONSTANTS[number]
    if (number.is_Rational and not _is_long(number)) or number.is_Float:
        exact = sp.Rational(number)
        return f"_ball({exact.p})" + (f" / {exact.q}" if exact.q > 1 else "")
    value = number.evalf(60)
    return f'_ball_about("{value}")' if value.is_Float else "_unknown_ball()"
