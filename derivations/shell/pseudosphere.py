"""The pseudosphere: the tractrix from its tangent, and what sets its surface apart."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ...problems.files import catalogue_problem
from ..records.formula import Argument, Derivation, Evidence, Formula, Position, Root, Step
from ..records.substitution import confirm
from .problem import derive_problem
from .surface import Surface

a, u = sp.symbols("a u", positive=True)
r, z = sp.symbols("r z", nonnegative=True)
# Below this u, u - tanh(u) cancels and its series takes over, with an error under 1e-15.
_SERIES_BELOW, _SERIES_TERMS = sp.Rational(1, 8), 8


def derive() -> Derivation:
    height, tangent_steps = tractrix()
    described = catalogue_problem("pseudosphere")
    confirm("the catalogue's meridian is the tractrix", height - described.z)
    shell = replace(described, z=height)
    general = derive_problem(shell)
    others = [formula for formula in general.formulas if formula.name != "height"]
    return replace(
        general,
        formulas=[*_height_and_radius(general["height"]), *others],
        steps=[
            *tangent_steps,
            *general.steps[1:4],
            *_theorems(Surface.of(shell)),
            *general.steps[4:],
        ],
    )


def tractrix() -> tuple[sp.Expr, list[Step]]:
    """Return z(r) for the curve whose tangent reaches the axis after the length a."""
    slope = sp.Symbol("z'")
    tangent = r**2 + (r * slope) ** 2
    radius, root = a / sp.cosh(u), sp.sqrt(a**2 - r**2)
    (slope_squared,) = sp.solve(tangent - a**2, slope**2)
    falling = -sp.sqrt(sp.simplify(slope_squared.subs(r, radius)))
    rise = sp.integrate(sp.simplify(falling * radius.diff(u)), (u, 0, u))
    height = sp.expand(rise.subs(sp.tanh(u), root / a)).subs(u, sp.log((a + root) / r))
    confirm("the tangent has the length a", tangent.subs(slope, height.diff(r)) - a**2)
    return height, [
        Step(
            "From every point of the tractrix, the tangent meets the axis after the length a.",
            (tangent, a**2),
        ),
        Step(
            "A substitution clears the root. Integrate upwards from the rim, where u = z = 0.",
            (r, radius),
            (slope, falling),
            (z, rise),
        ),
        Step("Eliminate u.", (z, height)),
    ]


def _theorems(surface: Surface) -> Iterator[Step]:
    A, B, k1, k2 = (
        surface.algebra.at(quantity, r)
        for quantity in (surface.stretch, surface.r, surface.k1, surface.k2)
    )
    names = [sp.Function(name)(r) for name in ("A", "B", "k_1", "k_2")]
    values = dict(zip(names, (A, B, k1, k2), strict=True))
    A, B, k1, k2 = names
    gauss = sp.Derivative(sp.Derivative(B, r) / A, r), -k1 * k2 * A * B
    codazzi = sp.Derivative(k2 * B, r), k1 * sp.Derivative(B, r)
    for text, (left, right) in (
        ("The Gaussian curvature is constant", (k1 * k2, -1 / a**2)),
        ("With A² = E and B² = G, the equation of Gauss holds", gauss),
        ("The equation of Codazzi holds (the second is 0 = 0 by symmetry)", codazzi),
    ):
        confirm(text, (left - right).xreplace(values).doit())
        yield Step(f"{text}: the difference of the two sides simplifies to zero.", (left, right))

    catenary = sp.Matrix([a * sp.cosh(u), a * u])
    velocity = catenary.diff(u)
    speed = sp.sqrt(sp.trigsimp(velocity.dot(velocity)))
    involute = sp.simplify(catenary - sp.integrate(speed, (u, 0, u)) * velocity / speed)
    on_tractrix = surface.shell.z.subs(sp.sqrt(a**2 - r**2), a * sp.tanh(u)).subs(r, involute[0])
    confirm("the root is a tanh u", a**2 - involute[0] ** 2 - (a * sp.tanh(u)) ** 2)
    confirm("the involute is the tractrix", (on_tractrix - involute[1]).rewrite(sp.exp))
    yield Step(
        "Unwind a thread from the vertex of the catenary r = a cosh u, z = au. Its end traces this "
        "curve, which satisfies the equation of the tractrix identically: the tractrix is the "
        "catenary's involute. The same pair gives z(r) without cancellation, and its inverse.",
        (r, involute[0]),
        (z, involute[1]),
    )


def _height_and_radius(general: Formula) -> Iterator[Formula]:
    parameter = sp.Symbol("u", nonnegative=True)
    series = sp.series(u - sp.tanh(u), u, 0, 2 * _SERIES_TERMS + 2).removeO()
    rise = sp.Piecewise((sp.horner(series), u < _SERIES_BELOW), (u - sp.tanh(u), True))
    rim = Argument(a, "radius of the rim, and length of the tangent", "m")
    yield replace(
        general.computed,
        expression=a * rise.xreplace({u: parameter}),
        arguments=[Position(r, "distance from the axis", "m", above=0, at_most=a), rim],
        where={parameter: sp.asinh(sp.sqrt(a - r) * sp.sqrt(a + r) / r)},
        scale=None,
    ).shown_as(general.expression, general.where)
    # u - tanh u lies between u - 1 and u, so the root lies between z/a and z/a + 1.
    yield Formula(
        "radius",
        a / sp.cosh(parameter),
        [Argument(z, "height above the rim", "m", at_most=500 * a), rim],
        meaning="Distance from the axis at a height: the inverse of the height",
        unit="m",
        evidence=Evidence.numerical("root of the derived equation of the tractrix"),
        where={parameter: Root(rise - z / a, u, z / a, z / a + 2)},
        textbook=a / sp.cosh(Root(u - sp.tanh(u) - z / a, u, z / a, z / a + 2)),
    )
