"""Antiderivatives that are real, continuous and checked."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from ...problems.shell.evaluation import evaluate
from ...problems.shell.soundness import critical_parts
from .algebra import MeridianAlgebra, gathered, is_unwieldy
from .call_limit import within_limit

_INVERSES = {sp.cos: sp.acos, sp.sin: sp.asin, sp.sinh: sp.asinh, sp.exp: sp.log}
_ALLOWED = (*_INVERSES, *_INVERSES.values(), sp.cosh, sp.acosh, sp.atan, sp.atanh, sp.erf)
_LONGEST = 150
_w = sp.Dummy("w", positive=True)


@dataclass(frozen=True)
class Antiderivative:
    """`value` is right for those parameters that make everything in `needs` positive."""

    value: sp.Expr
    needs: tuple[sp.Expr, ...]


def antiderivative(algebra: MeridianAlgebra, integrand: sp.Expr) -> Antiderivative | None:
    """Return the first antiderivative that passes every check, if one is found in time."""
    constant, varying = integrand.as_independent(algebra.x, as_Add=False)

    def search() -> Antiderivative | None:
        for new_variable, transformed in _routes(algebra.x, gathered(varying)):
            if found := _integrate(algebra, new_variable, transformed):
                candidate = _made_continuous(algebra, constant * found.value, found.needs)
                if candidate and _has_derivative(algebra, candidate, integrand):
                    return candidate
        return None

    return None if is_unwieldy(integrand) else within_limit(search)


def _routes(x: sp.Symbol, integrand: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Return pairs (w(x), integrand in w), the most promising first.

    An algebraic integrand that no substitution leaves with the root of a quadratic at worst is
    taken for elliptic, and no time is spent on it. Nor is any on a root or a quotient of
    transcendental functions, for which SymPy's search may not end.
    """
    direct = [(x, integrand.xreplace({x: _w}))]
    changed = [_without_linear_root(*route) for route in _substitutions(x, integrand)]
    algebraic = [route for route in changed if not _functions_of_w(route[1])]
    elementary = sorted(
        (route for route in algebraic if _root_degree(route[1]) <= 2),
        key=lambda route: (_root_degree(route[1]), _length(route[1]), sp.count_ops(route[0])),
    )
    if _roots(direct[0][1]):
        return elementary
    rational = [route for route in elementary if not _roots(route[1])]
    return rational + direct * _is_tabular(direct[0][1])


def _is_tabular(integrand: sp.Expr) -> bool:
    """Tell whether it is a polynomial in powers of w and in plain functions of it."""
    plain = [
        f
        for f in integrand.atoms(*_INVERSES, sp.cosh, sp.log)
        if f.args[0].is_polynomial(_w)
        and sp.degree(f.args[0], _w) <= (2 if f.func == sp.exp else 1)
    ]
    powers = [power for power in integrand.atoms(sp.Pow) if power.base == _w]
    names = {part: sp.Dummy() for part in (*plain, *powers)}
    return bool(integrand.xreplace(names).is_polynomial(_w, *names.values()))


def _substitutions(x: sp.Symbol, integrand: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    exponents = {power.exp for power in integrand.atoms(sp.Pow) if power.base == x}
    inverses = [(x**k, _w ** (1 / sp.S(k))) for k in sp.ordered(exponents | {1, 2})]
    for function in sp.ordered(integrand.atoms(*_INVERSES, sp.cosh)):
        y = function.args[0]
        if (rate := y.diff(x)) != 0 and not rate.has(x):
            is_circular = isinstance(function, sp.sin | sp.cos)
            for kind in (sp.cos, sp.sin) if is_circular else (sp.exp, sp.sinh):
                inverses.append((kind(y), (_INVERSES[kind](_w) - y.subs(x, 0)) / rate))
    for new_variable, inverse in inverses:
        transformed = (integrand / new_variable.diff(x)).xreplace({x: inverse})
        yield new_variable, sp.powsimp(transformed, combine="exp")


def _without_linear_root(new_variable: sp.Expr, integrand: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Take a root of a linear expression as the variable."""
    for root in sorted(_roots(integrand), key=lambda root: (root.base == _w, root.exp)):
        if not (slope := root.base.diff(_w)).has(_w):
            q, v = root.exp.q, sp.Dummy(positive=True)
            inverse = (v**q - root.base.subs(_w, 0)) / slope
            changed = integrand.xreplace({root.base: v**q}).xreplace({_w: inverse})
            changed *= inverse.diff(v)
            return sp.root(root.base.xreplace({_w: new_variable}), q), changed.xreplace({v: _w})
    return new_variable, integrand


def _functions_of_w(integrand: sp.Expr) -> bool:
    powers = (power for power in integrand.atoms(sp.Pow) if not power.exp.is_Rational)
    return any(node.has(_w) for node in (*integrand.atoms(sp.Function), *powers))


def _length(integrand: sp.Expr) -> int:
    return int(sp.count_ops(integrand.as_independent(_w, as_Add=False)[1]))


def _roots(integrand: sp.Expr) -> list[sp.Pow]:
    powers = sp.ordered(integrand.atoms(sp.Pow))
    return [p for p in powers if p.base.has(_w) and p.exp.is_Rational and not p.exp.is_Integer]


def _root_degree(integrand: sp.Expr) -> float:
    roots = _roots(integrand)
    if any(root.exp.q != 2 or not root.base.is_polynomial(_w) for root in roots):
        return np.inf
    return float(sum(sp.degree(base, _w) for base in {root.base for root in roots}))


def _integrate(
    algebra: MeridianAlgebra, new_variable: sp.Expr, integrand: sp.Expr
) -> Antiderivative | None:
    # Told the signs of the coefficients under a root, SymPy chooses a real form: asin or asinh.
    coefficients: dict[sp.Symbol, sp.Expr] = {}
    for root in _roots(integrand):
        if root.base.is_polynomial(_w):
            terms = []
            for (degree,), coefficient in sp.Poly(root.base, _w).terms():
                sign, size = algebra.sign(coefficient), sp.Dummy("c", positive=True)
                if sign == 0:
                    return None  # as for an ellipsoid that is verified as a sphere
                coefficients[size] = sp.factor(sign * coefficient)
                terms.append(sign * size * _w**degree)
            integrand = integrand.xreplace({root.base: sp.Add(*terms)})
    constant, varying = sp.factor_terms(integrand).as_independent(_w, as_Add=False)
    try:
        found = sp.integrate(varying, _w, conds="none", meijerg=False if _roots(varying) else None)
    except Exception:  # SymPy's integrator fails in many ways, and each means "not found".
        return None
    if found.has(sp.Integral, sp.Piecewise, sp.RootSum, sp.I):
        return None
    terms = [
        sp.powsimp(constant * term) for term in sp.Add.make_args(sp.expand_mul(found, deep=False))
    ]
    value = sp.Add(*terms).xreplace(coefficients).xreplace({_w: new_variable})
    return Antiderivative(value, tuple(c for c in coefficients.values() if not c.is_positive))


def _made_continuous(
    algebra: MeridianAlgebra, value: sp.Expr, needs: tuple[sp.Expr, ...]
) -> Antiderivative | None:
    """Return the antiderivative in real form, unless it might jump between two valid points."""
    x = algebra.x
    if value.has(sp.nan, sp.zoo) or not all(
        isinstance(f, _ALLOWED) for f in value.atoms(sp.Function)
    ):
        return None
    value = value.replace(sp.log, lambda y: sp.log(algebra.sign(y) * y))
    value = value.replace(sp.asinh, lambda y: y.args[0] if y.func == sp.sinh else sp.asinh(y))
    trial = algebra.trial()
    for need in needs:
        trial.keep_sign(need)
    # A logarithm cannot jump: across a zero it turns complex, and then quadrature takes over.
    without_logs = value.replace(sp.log, sp.Function("log_of"))
    for part in critical_parts(without_logs, variable=x):
        trial.keep_sign(part)
    further = trial.guards[len(algebra.guards) :]
    if any(guard.has(x) for guard in further):
        return None
    shorter = gathered(trial.tidy(value))
    value = min(value, shorter, key=sp.count_ops).as_independent(x, as_Add=True)[1]
    needs = tuple(trial.guards[len(algebra.guards) :])
    if any(need.has(x) for need in needs) or sp.count_ops(value) > _LONGEST:
        return None
    return Antiderivative(value, needs)


def _has_derivative(algebra: MeridianAlgebra, found: Antiderivative, integrand: sp.Expr) -> bool:
    """Differentiate back: on the described shell, beyond its edges, and for other parameters."""
    shell, x = algebra.shell, algebra.x
    guards = [*algebra.guards, *found.needs, x if x.is_positive else 1]
    parts = algebra.at(
        sp.Tuple(found.value, found.value.diff(x), integrand, *guards), shell.coordinate
    )
    symbols = shell.coordinate, *shell.parameters
    values, (top, base) = np.array(list(shell.values.values())), shell.span
    shares = np.concatenate([np.linspace(0.013, 0.991, 9), np.linspace(-4.1, 5.3, 24)])
    points = [(top + share * (base - top), *values) for share in shares]
    # An irrational step spreads the factors, from 1/4 to 4, without a random generator.
    spread = np.sqrt(np.arange(len(values)) + 2)
    points += [(u, *values * 4 ** np.sin(k * spread)) for k, (u, *_) in enumerate(points * 2)]
    with mpmath.workdps(50):
        for point in points:
            try:
                known: dict[sp.Basic, Any] = dict(zip(symbols, map(mpmath.mpf, point), strict=True))
                value, slope, expected, *signs = (evaluate(part, known) for part in parts)
            except ArithmeticError:
                return False
            is_valid = all(mpmath.im(sign) == 0 and mpmath.re(sign) > 0 for sign in signs)
            if is_valid and (mpmath.im(value) or not mpmath.almosteq(slope, expected, 1e-20, 0)):
                return False
    return True
