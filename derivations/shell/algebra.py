"""Simplification on a meridian, which records every sign that it relies on.

SymPy cannot know that sqrt((a - r)**2) is a - r. Here the sign of a factor is read off the shell
that the file describes, and becomes a guard: the generated functions refuse wherever it fails.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from copy import copy
from functools import cache

import numpy as np
import sympy as sp

from ...problems.shell import Shell
from ...problems.shell.soundness import samples

_QUOTIENTS: dict[type, Callable[[sp.Expr], sp.Expr]] = {
    sp.tan: lambda y: sp.sin(y) / sp.cos(y),
    sp.cot: lambda y: sp.cos(y) / sp.sin(y),
    sp.sec: lambda y: 1 / sp.cos(y),
    sp.csc: lambda y: 1 / sp.sin(y),
    sp.tanh: lambda y: sp.sinh(y) / sp.cosh(y),
    sp.coth: lambda y: sp.cosh(y) / sp.sinh(y),
    sp.sech: lambda y: 1 / sp.cosh(y),
    sp.csch: lambda y: 1 / sp.sinh(y),
}
_SQUARES: dict[type, Callable[[sp.Expr], sp.Expr]] = {
    sp.sin: lambda y: 1 - sp.cos(y) ** 2,
    sp.cos: lambda y: 1 - sp.sin(y) ** 2,
    sp.sinh: lambda y: sp.cosh(y) ** 2 - 1,
    sp.cosh: lambda y: 1 + sp.sinh(y) ** 2,
}
# Factoring is slow on sums of more terms than this, and gains nothing.
_MOST_TERMS = 40
_MOST_PRODUCTS = 5000


class MeridianAlgebra:
    """Writes expressions as products of powers, so that zeros and poles cancel.

    It works in `x`, the coordinate measured from the meridian's own origin (z - z0 for a throat
    at z0), and turned so that it is positive if it can be.
    """

    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        u = shell.coordinate
        self.origin = _origin(shell)
        offset = shell.number(self.origin)
        self.turn = -1 if max(shell.span) <= offset else 1
        is_radius = shell.r == u and self.origin == 0 and self.turn == 1
        self.x = sp.Dummy("x", positive=True) if is_radius else sp.Dummy("x", real=True)
        # Beside sin u, only 2 sin u cos u shows the zeros that sin 2u shares with it.
        angles = {f.args[0] for f in sp.Tuple(shell.r, shell.z).atoms(sp.sin, sp.cos) if f.has(u)}
        self._has_double_angle = len(angles) == 2 and any(2 * a in angles for a in angles)
        self.guards: list[sp.Expr] = []
        # Factors that are sums of positive terms until they are multiplied out, in that form.
        self.positive_sums: dict[sp.Expr, sp.Expr] = {}
        self.sign = cache(self._sign)

    def trial(self) -> "MeridianAlgebra":
        """Return a copy, whose further guards do not narrow the range of the functions."""
        other = copy(self)
        other.guards, other.positive_sums = list(self.guards), dict(self.positive_sums)
        return other

    def in_x(self, expression: sp.Expr) -> sp.Expr:
        moved = expression.xreplace({self.shell.coordinate: self.origin + self.turn * self.x})
        plain = moved.replace(
            lambda node: node.is_Function,
            lambda node: _QUOTIENTS.get(node.func, node.func)(*map(_multiplied_out, node.args)),
        )
        return sp.expand_trig(plain) if self._has_double_angle else plain

    def x_at(self, coordinate: sp.Expr) -> sp.Expr:
        return self.turn * (coordinate - self.origin)

    def at(self, expression: sp.Expr, coordinate: sp.Expr) -> sp.Expr:
        return expression.xreplace({self.x: self.x_at(coordinate)})

    def derivative(self, expression: sp.Expr) -> sp.Expr:
        """Differentiate with respect to the coordinate."""
        return self.tidy(self.turn * expression.diff(self.x))

    def tidy(self, expression: sp.Expr) -> sp.Expr:
        if expression.is_Add:
            return self._sum([self.tidy(term) for term in expression.args])
        if expression.is_Mul:
            return sp.Mul(*map(self.tidy, expression.args))
        if isinstance(expression, sp.Abs):
            return self._root(self.tidy(expression.args[0]), sp.S.One)
        if expression.is_Pow and not expression.is_number:
            base = self.tidy(expression.base)
            if expression.exp.is_Integer:
                return base**expression.exp
            return self._root(base, expression.exp)
        return expression

    def keep_sign(self, expression: sp.Expr) -> None:
        """Guard the sign of every factor."""
        self._root(self.tidy(expression), sp.S.One)

    def has_fixed_sign(self, factor: sp.Expr) -> bool:
        """Tell whether the factor keeps one sign wherever the guards hold."""
        return self._is_nonnegative(factor) or self._is_nonnegative(-factor)

    def _is_nonnegative(self, factor: sp.Expr) -> bool:
        return factor in self.guards or factor in self.positive_sums or bool(factor.is_nonnegative)

    def _sign(self, factor: sp.Expr) -> int:
        """Return the sign on the described shell, or 0 if it has none."""
        if factor.is_positive:
            return 1
        values = self.shell.function(self.at(factor, self.shell.coordinate))(samples(self.shell))
        values = values[np.isfinite(values)]
        noise = 1e-12 * np.abs(values).max(initial=0)
        return int(np.any(values > noise)) - int(np.any(values < -noise))

    def _root(self, product: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """Return |product| ** exponent, factor by factor."""
        result = sp.S.One
        for factor in sp.Mul.make_args(product):
            base, power = factor.as_base_exp()
            positive = self.sign(base) * base or sp.Abs(base)
            if not self._is_nonnegative(positive):
                self.guards.append(positive)
            result *= positive ** (power * exponent)
        return result

    def _sum(self, terms: list[sp.Expr]) -> sp.Expr:
        powers = [_powers(term) for term in terms]
        common = sp.Mul(
            *(
                base ** (unit * min(each.get((base, unit), 0) for each in powers))
                for base, unit in dict.fromkeys(key for each in powers for key in each)
            )
        )
        reduced = [sp.powsimp(term / common, combine="exp") for term in terms]
        total = _multiplied_out(sp.Add(*reduced))
        product = self._factored(total)
        sums = [factor for factor in sp.Mul.make_args(product) if factor.is_Add]
        is_positive = len(sums) == 1 and all(map(self._is_positive, reduced))
        if is_positive and (rest := product / sums[0]).is_positive and not sums[0].is_nonnegative:
            form = sums[0] if sp.Add(*reduced) == total else sp.Add(*reduced) / rest
            self.positive_sums.setdefault(sums[0], form)
        return sp.powsimp(common * product, combine="exp")

    def _is_positive(self, term: sp.Expr) -> bool:
        return all(
            self._is_nonnegative(base) or power.is_even
            for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(term))
        )

    def _factored(self, total: sp.Expr) -> sp.Expr:
        if not total.is_Add:
            return self.tidy(total)
        if total.is_number or len(total.args) > _MOST_TERMS or is_unwieldy(total):
            return total
        content, factors = sp.Poly(total).factor_list()
        product = sp.S(content)
        for polynomial, power in factors:
            factor = polynomial.as_expr()
            shorter = by_pythagoras(factor)
            if shorter != factor:
                product *= self._factored(shorter) ** power
            elif factor.is_Add and self.sign(factor) < 0:
                product = sp.Mul(product, (-1) ** power, (-factor) ** power)
            else:
                product = sp.Mul(product, factor**power)
        return product


def is_unwieldy(expression: sp.Expr) -> bool:
    """Tell whether multiplying out is too much. The time limit could not interrupt it."""

    def terms(node: sp.Expr) -> int:
        counts = [terms(part) for part in node.args]
        if node.is_Pow and node.exp.is_Rational:
            return max(counts[0], math.comb(counts[0] - 1 + int(abs(node.exp)), counts[0] - 1))
        return sum(counts) if node.is_Add else math.prod(counts)

    return terms(expression) > _MOST_PRODUCTS


def _multiplied_out(expression: sp.Expr) -> sp.Expr:
    if is_unwieldy(expression):
        return expression
    return sp.expand(expression, power_base=False, power_exp=False, log=False)


def gathered(product: sp.Expr, join: Callable[[sp.Expr], sp.Expr] = _multiplied_out) -> sp.Expr:
    """Put sums with the same fractional power under one root, as in sqrt(a² - r²)."""
    if product.is_Add:
        return sp.Add(*(gathered(term, join) for term in product.args))
    groups, rest = defaultdict(list), []
    for factor in sp.Mul.make_args(product):
        if factor.is_Pow and factor.base.is_Add and not factor.exp.is_Integer:
            groups[factor.exp].append(factor.base)
        else:
            base, power = factor.as_base_exp()
            rest.append(gathered(base, join) ** power if base.is_Add else factor)
    roots = (
        (join(sp.Mul(*bases)) if len(bases) > 1 else bases[0]) ** power
        for power, bases in groups.items()
    )
    return sp.Mul(*rest, *roots)


def _origin(shell: Shell) -> sp.Expr:
    """Return u0, if the meridian's powers and functions act on multiples of u - u0 alone."""
    u = shell.coordinate
    zeros = set()
    for node in sp.Tuple(shell.r, shell.z).atoms(sp.Pow, sp.Function):
        slope = node.args[0].diff(u)
        if slope != 0 and not slope.has(u):
            zeros.add(sp.cancel(-node.args[0].subs(u, 0) / slope))
    return zeros.pop() if len(zeros) == 1 else sp.S.Zero


def _powers(term: sp.Expr) -> dict[tuple[sp.Expr, sp.Expr], sp.Rational]:
    """Return {(base, unit): count} for a product of base ** (count * unit)."""
    powers = {}
    for factor in sp.Mul.make_args(term):
        if not factor.is_number:
            base, exponent = factor.as_base_exp()
            for part in sp.Add.make_args(sp.expand_mul(exponent)):
                count, unit = part.as_coeff_Mul()
                powers[base, unit] = count
    return powers


def by_pythagoras(total: sp.Expr) -> sp.Expr:
    """Return the sum in as few terms as sin² + cos² = 1 and cosh² - sinh² = 1 allow."""
    forms = [total]
    for function in sp.ordered(total.atoms(*_SQUARES)):
        square = _SQUARES[function.func](*function.args)
        constant, rest = total.as_independent(function, as_Add=True)
        forms += [total.subs(function**2, square), rest + constant * (1 + function**2 - square)]
    return min(map(_multiplied_out, forms), key=lambda form: len(sp.Add.make_args(form)))
