"""Stage 2c: the derivative of a program along a direction, by the chain rule.

One kernel with the direction as a parameter serves for every argument, and it follows the
formula's own stable definitions and branches.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import Cbrt, expm1, fma, hypot, log1p

from ..derivations.records.damped_sum import DampedSum
from ..derivations.records.formula import Certainly, Root
from ..derivations.records.routine import Call, Part, Repeat, Routine, routines_in
from ..derivations.records.tridiagonal import Cell, Tridiagonal
from ..evaluation.landmarks import zeros
from ..evaluation.terms import bound_parts
from .operations import check_compiles
from .program import BINDERS, AsComplex, Inside, Program, bind, rebuilt, substituted

_STEPWISE = (sp.floor, sp.ceiling, sp.sign)
_LINEAR = (sp.re, sp.im, sp.conjugate)
_ALSO_COMPLEX = (
    *(sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.log, sp.Abs, *_LINEAR, *_STEPWISE),
    *(sp.Piecewise, Call, Part, Inside, AsComplex, fma, sp.Mod, hypot, sp.atan2),
)
_ONLY_REAL = (sp.tan, sp.tanh, sp.asin, sp.acos, sp.atan, sp.asinh, expm1, log1p, DampedSum)
# By the last operand, where SymPy's own derivative cancels or is in terms that do not compile.
_DERIVATIVES: dict[Any, Any] = {
    sp.tanh: lambda x: sp.cosh(x) ** -2,
    sp.acosh: lambda x: 1 / (sp.sqrt(x - 1) * sp.sqrt(x + 1)),
    expm1: sp.exp,
    log1p: lambda x: 1 / (1 + x),
    Cbrt: lambda x: 1 / (3 * Cbrt(x) ** 2),
    sp.LambertW: lambda *args: 1 / (sp.exp(sp.LambertW(*args)) * (1 + sp.LambertW(*args))),
    sp.Si: lambda x: _over_itself(sp.sin, x),
    sp.Shi: lambda x: _over_itself(sp.sinh, x),
    sp.lowergamma: lambda a, x: x ** (a - 1) * sp.exp(-x),
    sp.uppergamma: lambda a, x: -(x ** (a - 1)) * sp.exp(-x),
    sp.legendre: lambda n, x: _lowered(sp.gegenbauer, n, sp.Rational(3, 2), x),
    sp.chebyshevt: lambda n, x: n * _lowered(sp.chebyshevu, n, x),
    sp.chebyshevu: lambda n, x: 2 * _lowered(sp.gegenbauer, n, 2, x),
    sp.gegenbauer: lambda n, a, x: 2 * a * _lowered(sp.gegenbauer, n, a + 1, x),
    sp.jacobi: lambda n, a, b, x: (n + a + b + 1) / 2 * _lowered(sp.jacobi, n, a + 1, b + 1, x),
    sp.hermite: lambda n, x: 2 * n * _lowered(sp.hermite, n, x),
    sp.hermite_prob: lambda n, x: n * _lowered(sp.hermite_prob, n, x),
    sp.laguerre: lambda n, x: -_lowered(sp.assoc_laguerre, n, 1, x),
    sp.assoc_laguerre: lambda n, a, x: -_lowered(sp.assoc_laguerre, n, a + 1, x),
    sp.assoc_legendre: lambda n, m, x: _of_associated_legendre(n, m, x),
}


def _over_itself(function: Any, x: sp.Expr) -> sp.Expr:
    return sp.Piecewise((1, sp.Eq(x, 0, evaluate=False)), (function(x) / x, True), evaluate=False)


def _of_associated_legendre(n: sp.Expr, m: sp.Expr, x: sp.Expr) -> sp.Expr:
    lower = sp.Piecewise((_lowered(sp.assoc_legendre, n, m, x), n + m > 0), (0, True))
    own = sp.assoc_legendre(n, m, x, evaluate=False)
    return (n * x * own - (n + m) * lower) / ((x - 1) * (x + 1))


def _lowered(family: Any, degree: sp.Expr, *others: sp.Expr) -> sp.Expr:
    """The polynomial of one degree less, which SymPy must not expand."""
    lower = family(degree - 1, *others, evaluate=False)
    return sp.Piecewise((lower, degree > 0), (0, True), evaluate=False)


def derivative_program(program: Program) -> Program:
    """Return the program of the derivative, which also takes a step for each real parameter."""
    steps = {symbol: _step(symbol) for symbol in program.parameters if not symbol.is_integer}
    definitions, results = _with_derivatives(program, steps)
    return Program((*program.parameters, *steps.values()), definitions, results).pruned()


def partial_program(program: Program, symbol: sp.Symbol) -> Program:
    """Return the program of the derivative by one parameter. It keeps all the definitions."""
    return Program(program.parameters, *_with_derivatives(program, {symbol: sp.S.One}))


def _with_derivatives(
    program: Program, steps: dict[sp.Symbol, sp.Expr]
) -> tuple[dict[sp.Symbol, sp.Expr], tuple[sp.Expr, ...]]:
    """Return the definitions, each followed by its derivative, and those of the results."""
    chain, definitions = _ChainRule(dict(steps)), {}
    varied = set[sp.Basic]().union(*map(_outside_tests, program.results))
    for symbol, value in reversed(list(program.definitions.items())):
        varied |= _outside_tests(sp.S(value)) if symbol in varied else set()
    for symbol, value in program.definitions.items():
        definitions[symbol] = value
        if symbol in varied and (derivative := chain.derivative(value, symbol)) != 0:
            chain.known[symbol] = _step(symbol)
            definitions[chain.known[symbol]] = derivative
    return definitions, tuple(map(chain.derivative, program.results))


@lru_cache(maxsize=2**16)
def _outside_tests(node: sp.Basic) -> frozenset[sp.Basic]:
    """Return the symbols whose derivatives it may need: not those that only choose a branch."""
    if node.is_Atom or isinstance(node, Certainly):
        return frozenset([node] * node.is_Symbol)
    return frozenset[sp.Basic]().union(*map(_outside_tests, node.args))


@cache  # so that programs with a definition in common have its derivative in common
def _step(symbol: sp.Symbol) -> sp.Symbol:
    return sp.Dummy(f"d_{symbol.name}", real=symbol.is_real)


@cache
def _derivative_routine(routine: Routine, is_repeated: bool) -> Routine:
    """Steps go before values. One that is repeated gives the values too, after them."""
    state = len(routine.results) * is_repeated
    steps = {symbol: _step(symbol) for symbol in routine.parameters}
    definitions, derivatives = _with_derivatives(Program.of(routine), steps)
    results = (*derivatives, *routine.results[:state])
    parameters = _paired(list(steps.values()), routine.parameters, state)
    return Program(parameters, definitions, results).as_routine(f"{routine.name}_derivative")


def _paired(steps: Sequence[sp.Expr], values: Sequence[sp.Expr], state: int) -> tuple[Any, ...]:
    held = len(values) - state
    return (*steps[:held], *values[:held], *steps[held:], *values[held:])


class _ChainRule:
    def __init__(self, known: dict[sp.Basic, sp.Expr]) -> None:
        self.known = known

    def derivative(self, node: sp.Basic, name: sp.Symbol | None = None) -> sp.Expr:
        """Return the node's derivative. `name` is a symbol that already holds the node's value."""
        if node not in self.known:
            self.known[node] = self._derive(node, node if name is None else name)
        return self.known[node]

    def _derive(self, node: sp.Basic, value: sp.Expr) -> sp.Expr:
        if node.is_Atom or isinstance(node, _STEPWISE):
            return sp.S.Zero
        if isinstance(node, sp.Piecewise):
            return self._of_branches(node)
        if isinstance(node, BINDERS):
            return self._of_binder(node, value)
        if isinstance(node, Call):
            return self._of_call(node)
        if isinstance(node, Part):
            return Part(self.derivative(node.args[0]), *node.args[1:])
        if node.free_symbols and not (node.is_Add or node.is_Mul or node.is_Pow):
            check_compiles(node)
        derivatives = [self.derivative(operand) for operand in node.args]
        if all(derivative == 0 for derivative in derivatives):
            return sp.S.Zero
        if node.is_Add or isinstance(node, sp.UnevaluatedExpr):
            return sp.Add(*derivatives)
        if isinstance(node, _LINEAR):
            return node.func(*derivatives, evaluate=False)
        if isinstance(node, sp.Min | sp.Max):
            chosen = (sp.Eq(operand, value, evaluate=False) for operand in node.args)
            # At a tie, Min and Max of the same operands must not follow the same one.
            order = 1 if isinstance(node, sp.Max) else -1
            return sp.Piecewise(
                *list(zip(derivatives, chosen, strict=True))[::order], evaluate=False
            )
        if isinstance(node, sp.Abs | sp.arg):
            return _of_polar_part(node, derivatives[0])
        return sp.Add(
            *(
                _partial(node, position, value) * derivative
                for position, derivative in enumerate(derivatives)
                if derivative != 0
            )
        )

    def _of_call(self, node: Call) -> sp.Expr:
        steps, is_repeated = list(map(self.derivative, node.operands)), isinstance(node, Repeat)
        routine = _derivative_routine(node.routine, is_repeated)
        given = _paired(steps, node.operands, len(node.routine.results) * is_repeated)
        return routine.repeated(node.count, *given) if is_repeated else routine(*given)

    def _of_branches(self, node: sp.Piecewise) -> sp.Expr:
        derivatives = []
        for branch, holds in node.args:
            # A value given at an isolated point says nothing of the derivative there.
            isolated = any(self._moves(test) for test in holds.atoms(sp.Eq))
            derivatives.append((sp.nan if isolated else self.derivative(branch), holds))
            if any(self._moves(test) for test in holds.atoms(sp.Ne)):
                break
        if all(derivative == 0 for derivative, _ in derivatives) and len(derivatives) == len(
            node.args
        ):
            return sp.S.Zero
        return sp.Piecewise(*derivatives, evaluate=False)

    def _moves(self, test: sp.Rel) -> bool:
        return any(self.derivative(side) != 0 for side in test.args)

    def _of_binder(self, node: sp.Basic, value: sp.Expr) -> sp.Expr:
        body, variable, low, high = bound_parts(node)
        outer = {symbol: self.derivative(symbol) for symbol in body.free_symbols - {variable}}
        if isinstance(node, Tridiagonal):
            varied = Cell.unpacked(body).varied(_ChainRule(outer).derivative)
            return Tridiagonal(varied.packed(), variable, low, high)
        inner = _ChainRule(outer).derivative(body)
        if isinstance(node, Root):
            along = _ChainRule({variable: sp.S.One}).derivative(body)
            return -substituted(inner, variable, value) / substituted(along, variable, value)
        if isinstance(node, sp.Product):
            return sp.S.Zero if inner == 0 else _of_product(node, value, inner)
        total = sp.S.Zero if inner == 0 else bind(node.func, inner, variable, low, high)
        if isinstance(node, sp.Integral):
            for sign, limit in ((-1, low), (1, high)):
                if (derivative := self.derivative(limit)) != 0:
                    total += sign * derivative * substituted(body, variable, limit)
            total += self._of_jumps(node, {s for s, derivative in outer.items() if derivative != 0})
        return total

    def _of_jumps(self, node: sp.Integral, moving: set[sp.Symbol]) -> sp.Expr:
        """A jump of the integrand adds its height times the distance that it moves."""
        body, variable, low, high = bound_parts(node)

        def moves(part: sp.Basic) -> bool:
            return variable in part.free_symbols and not moving.isdisjoint(part.free_symbols)

        if any(map(moves, body.atoms(*_STEPWISE, sp.Mod))):
            return sp.nan
        places = set()
        for cases in body.atoms(sp.Piecewise):
            for test in filter(moves, sp.Tuple(*(holds for _, holds in cases.args)).atoms(sp.Rel)):
                found = zeros(test.lhs - test.rhs, variable)
                if not test.free_symbols <= body.free_symbols | {variable}:
                    return sp.nan  # it lies inside another binder
                if found is None and any(value.is_number for value, _ in cases.args):
                    return sp.nan
                places.update(found or [])
        total = sp.S.Zero
        for place in places:
            shift = sp.Add(*map(abs, sp.Add.make_args(place))) * 2.0**-49 + 1e-300
            left, right = (_beside(body, variable, place, side * shift) for side in (-1, 1))
            change = (left - right) * self.derivative(place)
            inside = [_is_between(low, place, high), _is_between(high, place, low), True]
            total += sp.Piecewise(*zip((change, -change, 0), inside, strict=True), evaluate=False)
        return total


def _is_between(*values: sp.Expr) -> sp.Basic:
    tests = (Certainly(sp.Lt(*pair, evaluate=False)) for pair in pairwise(values))
    return sp.And(*tests, evaluate=False)


def _beside(node: sp.Basic, variable: sp.Symbol, place: sp.Expr, shift: sp.Expr) -> sp.Basic:
    """Return the node at a place, on the branches that hold a small shift away."""
    if node.is_Relational:
        return substituted(node, variable, place + shift)
    if not node.has(sp.Piecewise, sp.Rel) or isinstance(node, BINDERS):
        return substituted(node, variable, place)
    return rebuilt(node, lambda part: _beside(part, variable, place, shift))


def _of_product(node: sp.Product, value: sp.Expr, inner: sp.Expr) -> sp.Expr:
    """By the logarithmic derivative, or term by term where a factor is zero."""
    body, variable, low, high = bound_parts(node)
    other = sp.Dummy(variable.name, integer=True)
    factor = substituted(body, variable, other)
    before = bind(sp.Product, factor, other, low, variable - 1)
    after = bind(sp.Product, factor, other, variable + 1, high)
    return sp.Piecewise(
        (
            bind(sp.Sum, before * inner * after, variable, low, high),
            sp.Eq(value, 0, evaluate=False),
        ),
        (value * bind(sp.Sum, inner / body, variable, low, high), True),
        evaluate=False,
    )


def _partial(node: sp.Basic, position: int, value: sp.Expr) -> sp.Expr:
    """Return the derivative of the node by one of its operands."""
    operands = node.args
    if node.is_Mul:
        return sp.Mul(*operands[:position], *operands[position + 1 :])
    if node.is_Pow:
        base, exponent = operands
        return value * sp.log(base) if position else exponent * base ** (exponent - 1)
    if isinstance(node, hypot):
        return operands[position] / value
    if isinstance(node, sp.Mod):
        return -sp.floor(operands[0] / operands[1]) if position else sp.S.One
    if node.func in _DERIVATIVES:
        is_last = position == len(operands) - 1 or isinstance(node, sp.LambertW)
        return _DERIVATIVES[node.func](*operands) if is_last else sp.nan
    try:
        return node.fdiff(position + 1)
    except sp.core.function.ArgumentIndexError:
        return sp.nan


def _of_polar_part(node: sp.Basic, derivative: sp.Expr) -> sp.Expr:
    (z,) = node.args
    if isinstance(node, sp.arg):
        return sp.im(derivative / z, evaluate=False)
    if z.is_real:
        return sp.Piecewise(
            (derivative, sp.Ge(z, 0, evaluate=False)), (-derivative, True), evaluate=False
        )
    return sp.re(derivative / z, evaluate=False) * node


def is_left_to_runtime(program: Program) -> bool:
    """Whether runtime/tangents.py can differentiate its kernels, so that no text is needed.

    It knows the elementary functions, and no jump: neither of an integrand nor at a single point.
    """
    own = sp.Tuple(*program.definitions.values(), *program.results)
    routines = routines_in(own)
    parts = sp.Tuple(own, *(x for r in routines for x in (*r.where.values(), *r.results)))
    known = _ALSO_COMPLEX if parts.has(sp.I, AsComplex) else _ALSO_COMPLEX + _ONLY_REAL

    def is_whole(node: sp.Basic) -> bool:
        return all(symbol.is_integer for symbol in node.free_symbols)

    return (
        all(isinstance(x, known) or is_whole(x) for x in parts.atoms(sp.Function))
        and all(is_whole(test) for test in parts.atoms(sp.Eq, sp.Ne))
        and not parts.has(Tridiagonal, sp.Product)
        and not any(
            x.has(sp.Piecewise, sp.Mod, *_STEPWISE, sp.oo, -sp.oo) for x in parts.atoms(sp.Integral)
        )
    )
