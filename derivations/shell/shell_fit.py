"""The parameter with which each of the catalogue's shells spans two given rings."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import sympy as sp

from ...problems.files import catalogue_problem
from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Root, Step
from ..records.substitution import confirm
from .rounding import difference

r1, r2, H, a, b, c, k, R = sp.symbols("r1 r2 H a b c k R", positive=True)
BASE = Argument(r1, "radius of the base", "m")
TOP = Argument(r2, "radius of the upper edge", "m", below=r1)
RISE = Argument(H, "rise, from the base to the upper edge", "m")
ROOT = Evidence.numerical("root of a derived equation")
least = sp.Symbol("H_min", real=True)
_described = cache(catalogue_problem)


def derive() -> Derivation:
    return Derivation(
        "shell_fit",
        [*_explicit_fits(), _pseudosphere(), _astroid(), *_catenoid()],
        title="Five shells between the same rings",
        summary=(
            "Each function gives the parameter with which a shell of the catalogue rises by H from "
            "a base of radius r1 to an upper edge of radius r2, and refuses where there is none. "
            "The five shells of Krivoshapko and Ivanov are then compared."
        ),
        steps=[
            Step(
                "The meridian must pass through both rings.",
                (sp.Function("z")(r2) - sp.Function("z")(r1), H),
            ),
        ],
        source=_described("pseudosphere").source,
    )


def _rise(name: str) -> sp.Expr:
    shell = _described(name)
    return shell.z.subs(shell.coordinate, r2) - shell.z.subs(shell.coordinate, r1)


def _fit(
    shell: str,
    parameter: sp.Symbol,
    value: sp.Expr,
    arguments: Sequence[Argument] = (BASE, TOP, RISE),
    **details: Any,
) -> Formula:
    unit = details.pop("unit", "m")
    details.setdefault("evidence", Evidence.symbolic())
    meaning = f"Parameter {parameter} of the {shell}"
    return Formula(f"{shell}_{parameter}", value, arguments, meaning=meaning, unit=unit, **details)


def _explicit_fits() -> Iterator[Formula]:
    open_or_closed = Argument(r2, TOP.meaning, "m", at_least=0, below=r1)
    slope = sp.solve(_rise("cone") - H, k)[0]
    yield _fit("cone", k, slope, (BASE, open_or_closed, RISE), unit="1")
    yield _fit("hyperbola", b, sp.factor(sp.solve(_rise("hyperbola") - H, b)[0]), unit="m^2")

    # Both rings lie below the throat, where z = -c sqrt(r² - b²).
    depths = [sp.sqrt(ring - b) * sp.sqrt(ring + b) for ring in (r1, r2)]
    steepness = H * sum(depths) / sp.factor(depths[0] ** 2 - depths[1] ** 2)
    throat = Argument(b, "radius of the throat, at or above the upper edge", "m", at_most=r2)
    described = _described("hyperboloid")
    for ring, depth in zip((r1, r2), depths, strict=True):
        on_meridian = described.r.subs(described.coordinate, -c * depth)
        confirm("the hyperboloid passes through a ring", on_meridian**2 - ring**2)
    confirm("the hyperboloid has the rise", steepness * (depths[0] - depths[1]) - H)
    yield _fit("hyperboloid", c, steepness, (BASE, TOP, RISE, throat), unit="1")

    centre = sp.Symbol("z_c", real=True)
    (depth,) = sp.solve(r1**2 + centre**2 - r2**2 - (H - centre) ** 2, centre)
    any_top = Argument(r2, TOP.meaning, "m", at_least=0)
    where = {centre: H / 2 + sp.factor(depth - H / 2)}
    yield _fit("sphere", R, sp.sqrt(r1**2 + centre**2), (BASE, any_top, RISE), where=where)
    equal = Condition(sp.Eq(r1, r2), r2, "a cylinder spans equal rings only")
    yield _fit(
        "cylinder", R, r1, (BASE, any_top, RISE), conditions=[equal], evidence=Evidence.stated()
    )


def _pseudosphere() -> Formula:
    # With r = a/cosh u the height is a (u - tanh u); δ is the change of u between the rings.
    w1, w2 = (sp.sqrt(a - ring) * sp.sqrt(a + ring) for ring in (r1, r2))
    widening = (r1 - r2) * (r1 + r2) / (w1 + w2)
    rise = a * sp.asinh(a * widening / (r1 * r2)) - widening
    # The slope is at least sqrt(a² - r1²)/r, which bounds a.
    widest = 2 * sp.sqrt(r1**2 + (H * r1 / (r1 - r2)) ** 2)
    return _rooted("pseudosphere", a, rise, widest)


def _astroid() -> Formula:
    shell = _described("astroid")
    r, third = shell.coordinate, sp.Rational(1, 3)

    def at(ring: sp.Symbol) -> Any:
        gap = (
            (b - ring)
            * (b**third + ring**third)
            / sum(b ** (n * third) * ring ** ((2 - n) * third) for n in range(3))
        )
        return lambda link: link.subs(b ** (2 * third) - r ** (2 * third), gap).subs(r, ring)

    rise = difference(shell.z, r, at(r1), at(r2), r2 - r1)
    # The slope is least at the base, where it is sqrt((b/r1)^(2/3) - 1).
    widest = 2 * r1 * (1 + (H / (r1 - r2)) ** 2) ** sp.Rational(3, 2)
    return _rooted("astroid", b, rise, widest)


def _rooted(shell: str, parameter: sp.Symbol, rise: sp.Expr, widest: sp.Expr) -> Formula:
    """The rise grows with the parameter, from its least value at r1, where the base is the rim."""
    _confirm_rise(rise, shell)
    return _fit(
        shell,
        parameter,
        Root(rise - H, parameter, r1, widest),
        evidence=ROOT,
        textbook=Root(_rise(shell) - H, parameter, r1, widest),
        where={least: rise.subs(parameter, r1)},
        conditions=[Condition(least <= H, H, f"no {shell} spans these rings with so small a rise")],
    )


def _catenoid() -> Iterator[Formula]:
    # The upper edge lies at z = aτ, so τ > 0 puts the throat between the rings.
    tau, highest, fitted, greatest = sp.symbols("tau tau_max tau_H H_max", real=True)
    throat = r2 / sp.cosh(tau)
    rise = throat * (sp.acosh(r1 / throat) + tau)
    # The same rise, with acosh(r1/a) - |τ| as one term and the squares as differences.
    spread = (r1 - r2) * (r1 + r2) / r2**2
    depth = sp.sqrt(spread * sp.cosh(tau) ** 2 + sp.sinh(tau) ** 2)
    between = sp.asinh(spread * sp.cosh(tau) / (depth + r1 / r2 * abs(sp.sinh(tau))))
    stable = throat * (between + 2 * sp.Max(tau, 0))
    growth = 1 + r1 / r2 * sp.sinh(tau) / depth - sp.tanh(tau) * stable / throat

    _confirm_catenoid(tau, rise, stable, growth)

    # These brackets hold for every ratio r1/r2 in the valid range.
    peak, lowest = (sp.Rational(1, 1000), 2), -150
    where = {highest: Root(growth, tau, *peak), greatest: stable.subs(tau, highest)}
    steps = [
        Step("With the upper edge at z = aτ, the rise is a function of τ.", (a, throat), (H, rise)),
        Step("It is greatest where dH/dτ vanishes."),
    ]
    for name, value, meaning in (
        ("greatest_rise", greatest, "Greatest rise of a catenoid between the rings"),
        ("least_a", throat.subs(tau, highest), "Radius of the throat at the greatest rise"),
    ):
        details: dict[str, Any] = {"unit": "m", "evidence": ROOT, "where": where, "steps": steps}
        yield Formula(f"catenoid_{name}", value, (BASE, TOP), meaning=meaning, **details)
    rule = "no catenoid spans these rings: H exceeds catenoid_greatest_rise(r1, r2)"
    yield _fit(
        "catenoid",
        a,
        throat.subs(tau, fitted),
        evidence=ROOT,
        where=where | {fitted: Root(stable - H, tau, lowest, highest)},
        conditions=[Condition(greatest >= H, H, rule)],
        steps=[Step("Of the two catenoids through the rings this is the wider, of smaller area.")],
    )


def _confirm_values(difference: sp.Expr, points: Sequence[dict[sp.Symbol, Any]], what: str) -> None:
    """Substitute in 50 digits, for a form whose roots SymPy cannot bring together."""
    for point in points:
        if not abs(difference.evalf(50, subs=point, chop=1e-45)) < 1e-40:
            raise AssertionError(f"the stable form of {what} differs from the plain one")


def _confirm_rise(stable: sp.Expr, shell: str) -> None:
    points = [{r1: 4, r2: 2, a: 7, b: 9}, {r1: 11, r2: 10, a: 12, b: 500}]
    _confirm_values(stable - _rise(shell), points, f"the {shell}'s rise")


def _confirm_catenoid(tau: sp.Symbol, rise: sp.Expr, stable: sp.Expr, growth: sp.Expr) -> None:
    shell, throat = _described("catenoid"), r2 / sp.cosh(tau)
    for ring, height in ((r2, throat * tau), (r1, throat * tau - rise)):
        radius = shell.r.xreplace({shell.coordinate: height, a: throat})
        confirm("it has the rings", radius.replace(sp.cosh, lambda y: sp.cosh(sp.cancel(y))) - ring)
    points = [{r1: 4, r2: 3, tau: sp.Rational(k, 7)} for k in (-9, 2, 11)]
    _confirm_values(stable - rise, points, "the catenoid's rise")
    _confirm_values(growth * throat - rise.diff(tau), points, "its slope")
