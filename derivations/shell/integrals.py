"""Integrals along the meridian: in closed form where that is accurate, else by quadrature."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import sympy as sp

from ...problems.shell.description import EDGES
from ..records.formula import Certainly, Evidence, Root
from .algebra import gathered
from .antiderivative import Antiderivative
from .builder import Builder
from .rounding import LONGEST_SERIES, Evaluation, difference, magnitude, power_series

NUMERICAL = Evidence.numerical("quadrature of a derived integrand, to 1e-12")
# A closed form gives way to quadrature where its terms are this many times its value.
_MOST_CANCELLATION = 200
# Each of this many panels is searched for a throat or a bulge whose place has no formula.
_PANELS = 16


@dataclass(frozen=True)
class Definite:
    """A definite integral: the form to compute, the form to print, and how it was found."""

    value: sp.Expr
    textbook: sp.Expr
    evidence: Evidence

    def times(self, factor: sp.Expr) -> Self:
        return type(self)(factor * self.value, factor * self.textbook, self.evidence)


def integral(
    builder: Builder, integrand: sp.Expr, found: Antiderivative | None, start: sp.Expr, end: sp.Expr
) -> Definite:
    """Integrate over x between two coordinates. `found` is the antiderivative, if there is one."""
    shown = shown_integral(builder, integrand, found, start, end)
    if found is None:
        return Definite(_quadrature(builder, integrand, start, end), shown, NUMERICAL)
    value = None if found.needs else _chain_difference(builder, found.value, start, end)
    if value is None:
        factored = _factored_roots(builder, found.value)
        first, last = (builder.algebra.at(factored, place) for place in (start, end))
        closed = builder.define("closed", builder.define("F", last) - builder.define("F", first))
        size = builder.define("size", magnitude(first) + magnitude(last))
        is_accurate = Certainly(builder.define("loss", size / closed) ** 2 < _MOST_CANCELLATION**2)
        holds = sp.And(*(need > 0 for need in found.needs), is_accurate)
        value = sp.Piecewise((closed, holds), (_quadrature(builder, integrand, start, end), True))
    return Definite(value, shown, Evidence.symbolic())


def shown_integral(
    builder: Builder, integrand: sp.Expr, found: Antiderivative | None, start: sp.Expr, end: sp.Expr
) -> sp.Expr:
    if found is None:
        s = builder.fresh("xi", real=True)
        return builder.algebra.turn * sp.Integral(builder.shown(integrand, s), (s, start, end))
    constant, varying = found.value.as_independent(builder.algebra.x, as_Add=False)
    return constant * (builder.shown(varying, end) - builder.shown(varying, start))


def plan_area(builder: Builder, start: sp.Expr, end: sp.Expr) -> Definite:
    """Return the integral of r dr: a zone's area in plan, per radian, with its sign."""
    algebra, surface = builder.algebra, builder.surface
    forms = (algebra.in_x(builder.shell.r) ** 2 / 2, gathered(surface.r**2 / 2))
    chains = (form for form in forms if _chain_difference(builder, form, start, end) is not None)
    half_square = Antiderivative(next(chains, forms[1]), ())
    return integral(
        builder, algebra.tidy(algebra.turn * surface.r * surface.dr), half_square, start, end
    )


def plan_area_across_a_bulge(builder: Builder, start: sp.Expr, end: sp.Expr) -> Definite:
    """From pole to pole the step in an angle rounds by more than the radii, which then serve."""
    area = plan_area(builder, start, end)
    if not (builder.edges() and builder.shell.r.has(sp.sin, sp.cos)):
        return area
    first, last = (builder.value(builder.surface.r, place) ** 2 for place in (start, end))
    differ = Certainly(4 * (last - first) ** 2 > (last + first) ** 2)
    return replace(area, value=sp.Piecewise(((last - first) / 2, differ), (area.value, True)))


def projected_area(builder: Builder, start: sp.Expr, end: sp.Expr) -> Definite:
    """Return the integral of r |dr|, which counts the zones above and below a throat alike."""
    algebra = builder.algebra
    turning = builder.surface.turning_factors
    throats = [factor for factor in turning if factor.has(algebra.x)]
    places = [start, end]
    if throats:
        throat = builder.domain.sole_zero(throats[0]) if len(throats) == 1 else None
        if throat is None:
            return _projected_area_by_panels(builder, sp.Mul(*throats), start, end)
        low, high = places[:: builder.shell.direction]
        places.insert(1, builder.define(f"{builder.u}_turn", sp.Min(sp.Max(throat, low), high)))
    zones = [plan_area(builder, *pair) for pair in pairwise(places)]
    if not turning:
        return zones[0].times(algebra.sign(builder.surface.cos_phi))
    return Definite(
        sp.Add(*(sp.Abs(zone.value, evaluate=False) for zone in zones)),
        builder.facing * plan_area(builder, start, end).textbook
        if builder.facing
        else sp.Add(*(sp.Abs(zone.textbook) for zone in zones)),
        Evidence.symbolic(),
    )


def _projected_area_by_panels(
    builder: Builder, turning: sp.Expr, start: sp.Expr, end: sp.Expr
) -> Definite:
    """Split the quadrature at the kinks of |dr|, which could otherwise hide between its points."""
    algebra, down = builder.algebra, builder.shell.direction
    s, k = builder.fresh("xi", real=True), builder.fresh("panel", integer=True)
    slope = algebra.tidy(builder.surface.r * builder.surface.dr)
    integrand = sp.Abs(algebra.at(builder.stable(slope), s), evaluate=False)
    low, high = (start + (end - start) * j / _PANELS for j in (k - 1, k))
    turns = algebra.at(turning, low) * algebra.at(turning, high) < 0
    kink = Root(algebra.at(turning, s), s, *(low, high)[::down])
    panel = sp.Piecewise(
        (sp.Integral(integrand, (s, low, kink)) + sp.Integral(integrand, (s, kink, high)), turns),
        (sp.Integral(integrand, (s, low, high)), True),
    )
    shown = sp.Integral(sp.Abs(builder.shown(slope, s)), (s, start, end))
    return Definite(sp.Sum(panel, (k, 1, _PANELS)), shown, NUMERICAL).times(down)


def _chain_difference(
    builder: Builder, function: sp.Expr, start: sp.Expr, end: sp.Expr
) -> sp.Expr | None:
    algebra, tidy = builder.algebra, builder.algebra.trial().tidy

    def at(place: sp.Expr) -> Evaluation:
        return lambda link: algebra.at(builder.stable(tidy(link)), place)

    if not function.has(algebra.x):
        return sp.S.Zero
    step = algebra.turn * builder.step(start, end)
    if (change := difference(function, algebra.x, at(start), at(end), step)) is None:
        return None
    is_ever_zero_by_zero = any(
        power.exp.is_negative and power.base.is_Add and not power.base.is_positive
        for power in change.atoms(sp.Pow)
    )
    return sp.Piecewise((0, sp.Eq(start, end)), (change, True)) if is_ever_zero_by_zero else change


def _factored_roots(builder: Builder, expression: sp.Expr) -> sp.Expr:
    """Undo `gathered`: a² - r² loses its digits near r = a, and (a - r)(a + r) does not."""
    x, tidy = builder.algebra.x, builder.algebra.trial().tidy
    return expression.replace(
        lambda node: node.is_Pow and node.base.has(x) and not node.exp.is_Integer, tidy
    )


def _quadrature(builder: Builder, integrand: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """Integrate over the share of the interval, so that a short one keeps its digits."""
    algebra, share = builder.algebra, builder.fresh("tau", real=True)
    step = algebra.turn * builder.step(start, end)
    stable = builder.stable(integrand)
    if (root := _nearest_singular_root(builder, stable)) is None:
        # A steep singularity at the far end is resolved only by distances counted from there.
        is_steep = any(
            power.base.has(algebra.x)
            and not (2 * power.exp).is_integer
            and not power.exp.is_positive
            for power in stable.atoms(sp.Pow)
        )
        ways = (
            [(start, step, sp.S.Half), (end, -step, sp.S.Half)] if is_steep else [(start, step, 1)]
        )
        total = step * sum(
            sp.Integral(_advanced(builder, stable, origin, share * way), (share, 0, last))
            for origin, way, last in ways
        )
        is_empty = _has_pole_at_an_edge(builder, integrand) and sp.Eq(start, end)
        return sp.Piecewise((0, is_empty), (total, True))

    # With the root itself as the variable v, the integrand is smooth up to the end of the range.
    q, slope, v = root.exp.q, root.base.diff(algebra.x), sp.Dummy(positive=True)
    first, last = (
        builder.define("v", algebra.at(builder.stable(sp.root(root.base, q)), place))
        for place in (start, end)
    )
    width = builder.define("Delta_v", slope * step / power_series(first, last, q))
    in_v = stable.replace(
        lambda node: node.is_Pow and _unclipped(node.base) == root.base,
        lambda node: v ** (q * node.exp),
    )
    reached = first + share * width
    advance = share * width * power_series(first, reached, q) / slope
    smooth = _advanced(builder, in_v * q * v ** (q - 1) / slope, start, advance).xreplace(
        {v: reached}
    )
    return sp.Piecewise((0, sp.Eq(start, end)), (width * sp.Integral(smooth, (share, 0, 1)), True))


def _has_pole_at_an_edge(builder: Builder, integrand: sp.Expr) -> bool:
    """An empty zone there would be sampled at the pole itself."""
    divisors = (power.base for power in integrand.atoms(sp.Pow) if power.exp.is_negative)
    return any(
        builder.shell.at_edge(builder.algebra.at(divisor, builder.u), edge) == 0
        for divisor in divisors
        for edge in EDGES
    )


def _advanced(builder: Builder, expression: sp.Expr, start: sp.Expr, advance: sp.Expr) -> sp.Expr:
    """Return the value at start + advance, in which a - x becomes (a - start) - advance.

    Rounding the sum start + advance would make a factor noisy where it vanishes.
    """
    algebra, x, tidy = builder.algebra, builder.algebra.x, builder.algebra.trial().tidy
    linear = [s for s in expression.atoms(sp.Add) if not s.diff(x).has(x)]
    moved: dict[sp.Expr, sp.Expr] = {}

    def at_start(link: sp.Expr) -> sp.Expr:
        return builder.define("x", algebra.at(builder.stable(tidy(link)), start))

    def at_end(link: sp.Expr) -> sp.Expr:
        return tidy(link).xreplace(moved)

    for part in [x, *sp.ordered(linear), *algebra.guards]:
        if part.has(x) and (change := difference(gathered(part), x, at_start, at_end, advance)):
            moved[part] = at_start(part) + change
    return expression.xreplace(moved)


def _unclipped(base: sp.Expr) -> sp.Expr:
    """Undo the Max(..., 0) of a stable form."""
    return base.args[1] if isinstance(base, sp.Max) else base


def _nearest_singular_root(builder: Builder, integrand: sp.Expr) -> sp.Pow | None:
    """Return the root of a linear factor that vanishes nearest to the described shell."""
    x, guards, distances = builder.algebra.x, builder.algebra.guards, {}
    for factor in sp.Mul.make_args(integrand):
        base, power = factor.as_base_exp()
        base = _unclipped(base)
        is_linear = base.diff(x) != 0 and not base.diff(x).has(x)
        can_vanish = base == x or not base.is_positive
        is_root = power.is_Rational and 1 < power.q <= LONGEST_SERIES
        # A root inside another guard, as in sqrt(R² - z²) - d, is left for `_advanced` to move.
        is_inside = any(p.base == base for g in guards for p in g.atoms(sp.Pow))
        if is_root and is_linear and can_vanish and not is_inside:
            zero = builder.shell.number(builder.domain.sole_zero(base))
            distances[sp.Pow(base, power, evaluate=False)] = min(
                abs(zero - edge) for edge in builder.shell.span
            )
    return min(distances, key=distances.__getitem__, default=None)
