"""A thin-walled Z purlin whose principal axis is vertical on a sloping roof."""

import math
from itertools import pairwise

import sympy as sp

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Root, Step
from ..records.symbols import with_symbols

h, t, slope = sp.symbols("h t slope", positive=True)
# Lengths are in units of h. The sine and cosine of the roof's angle are c*slope and c.
c, s, u = sp.symbols("c s u", positive=True)
x, y = sp.symbols("x y", real=True)

SHAPE = [
    Argument(h, "half the height of the web's midline", "m"),
    Argument(slope, "slope of the roof, tan(alpha)"),
]
THICKNESS = Argument(t, "wall thickness; the midline model needs it small beside h", "m")
BY_ROOT = Evidence.numerical("bracketed root of a derived cubic")


def flange_width() -> sp.Expr:
    """Put the resultant of a triangular pressure on the flange above the section's centre."""
    b = sp.Symbol("b", positive=True)
    pressure = 1 - u / b
    arm = sp.integrate(pressure * u, (u, 0, b)) / sp.integrate(pressure, (u, 0, b))
    (width,) = sp.solve(c * slope - c * arm, b)
    return width


def over_section(integrand: sp.Expr, flange: sp.Expr) -> sp.Expr:
    """Integrate an even function along the midline: twice over the upper web, flange and lip."""
    web, roof = sp.Matrix([c * slope, c]), sp.Matrix([-c, c * slope])
    lip = (roof - web) / sp.sqrt(2)
    corners = [0 * web, web, web + flange * roof, web + flange * roof + s * lip]
    total = sp.S.Zero
    for length, (start, end) in zip([1, flange, s], pairwise(corners), strict=True):
        point = start + u * (end - start)
        along = sp.Poly(integrand.subs({x: point[0], y: point[1]}), u)
        total += 2 * length * along.integrate().eval(1)
    return sp.collect(sp.expand(total), s, sp.factor)


def steepest_slope(cubic: sp.Expr) -> float:
    """Return the slope at which the lip vanishes. Below it the cubic has one root in 0 .. 1."""

    def roots(polynomial: sp.Expr) -> list[float]:
        return [float(z) for z in sp.Poly(polynomial, slope).nroots() if z.is_positive]

    (steepest,) = roots(cubic.subs(s, 0))
    terms = [*sp.Poly(cubic, s).all_coeffs(), cubic.subs(s, 1)]
    *signs, at_one = (sp.sign(term.subs(slope, steepest / 2)) for term in terms)
    changes = sum(before != after for before, after in pairwise(signs))
    is_steady = all(root >= steepest * (1 - 1e-12) for term in terms for root in roots(term))
    if not (is_steady and changes == 2 and signs[-1] > 0 > at_one):
        raise ArithmeticError("the bracket of the lip may not hold exactly one root")
    return steepest


@with_symbols({"area": "A", "inertia_x": "I_x", "inertia_y": "I_y"})
def derive() -> Derivation:
    flange = flange_width()
    product = over_section(x * y, flange)
    cubic = sp.collect(sp.expand(product / c**2), s, sp.factor)
    without_lip = cubic.subs(s, 0)
    steepest = steepest_slope(cubic)
    angle = f"{math.degrees(math.atan(steepest)):.4f} degrees"
    where = {c: 1 / sp.sqrt(1 + slope**2), s: Root(cubic.subs(s, u), u, 0, 1)}
    gentle_roof = Condition(
        without_lip > 0, slope, f"no lip sets the axis upright above {steepest:.5f} ({angle})"
    )

    def property_(name: str, integrand: sp.Expr, power: int, meaning: str) -> Formula:
        expression = t * h**power * over_section(integrand, flange)
        return Formula(
            name,
            expression,
            [*SHAPE, THICKNESS],
            meaning=meaning,
            unit=f"m^{power + 1}",
            where={symbol: value for symbol, value in where.items() if expression.has(symbol)},
            conditions=[gentle_roof],
            evidence=BY_ROOT,
        )

    formulas = [
        Formula(
            "flange_width",
            h * flange,
            SHAPE,
            meaning="width b of each flange",
            unit="m",
            evidence=Evidence.symbolic(),
            conditions=[gentle_roof],
        ),
        Formula(
            "lip_length",
            h * s,
            SHAPE,
            meaning="length of each lip",
            unit="m",
            where={s: where[s]},
            conditions=[gentle_roof],
            evidence=BY_ROOT,
            scale=h * sp.sqrt(slope),
        ),
        property_("area", sp.S.One, 1, "area of the section"),
        property_("inertia_x", y**2, 3, "second moment about the horizontal principal axis"),
        property_("inertia_y", x**2, 3, "second moment about the vertical principal axis"),
    ]
    steps = [
        Step(
            "The web stands square to the roof. The roofing presses on the flange with a "
            "pressure that falls linearly to zero at its edge. The resultant passes through the "
            "centre of the section, and so does not twist it, if the flange has this width.",
            (sp.Symbol("b"), h * flange),
        ),
        Step(
            "The lip, of length s h, turns down from the flange by 45 degrees. A vertical load "
            "bends the purlin in the vertical plane alone if the product of inertia is zero. "
            "Here c is the cosine of the roof's angle.",
            (sp.Symbol("I_xy"), t * h**3 * c**2 * cubic),
        ),
        Step(
            "The cubic's coefficients change sign twice, so it has at most two positive roots. "
            "It is negative at s = 1, so while it is positive at s = 0 exactly one root, the "
            f"smaller, lies between them. That holds up to a roof angle of {angle}.",
            without_lip > 0,
        ),
    ]
    return Derivation(
        "z_purlin",
        formulas,
        title="Z purlin on a sloping roof",
        summary="The flange and lip that let a cold-formed Z section carry a vertical load "
        "without twisting or bending sideways, and the properties of that section. The wall is "
        "thin and the corners are sharp; all lengths are taken on the midline.",
        steps=steps,
        source="Volkov, Current Problems of Mechanics in Modern Construction, Penza, 2024",
    )
