"""Saint-Venant torsion of triangular, rectangular and regular polygonal bars."""

import sympy as sp

from ..records.formula import Argument, Derivation, Evidence, Formula, Step
from ..records.substitution import confirm
from ..records.symbols import with_symbols

x, y = sp.symbols("x y", real=True)
a, b, A = sp.symbols("a b A", positive=True)
T = sp.Symbol("T", real=True)
n = sp.Symbol("n", integer=True, positive=True)
J, phi = sp.Symbol("J", positive=True), sp.Function("phi")(x, y)

TORQUE = Argument(T, "torque", "N m")
SIDE = Argument(a, "length of a side", "m")
SIDES = Argument(n, "number of sides", at_least=3)

# A square's series converge the slowest, and their twelfth terms are below 1e-18.
TERMS = 11


def laplacian(function: sp.Expr) -> sp.Expr:
    return function.diff(x, 2) + function.diff(y, 2)


def triangle() -> list[Formula]:
    C = sp.Symbol("C")
    half_width = a / 2 - y / sp.sqrt(3)
    trial = C * y * (half_width - x) * (half_width + x)
    solution = trial.subs(sp.solve(sp.expand(laplacian(trial) + 2), C, dict=True)[0])
    constant = 2 * sp.integrate(
        sp.expand(solution), (x, -half_width, half_width), (y, 0, sp.sqrt(3) * a / 2)
    )
    stress = T / constant * solution.diff(y).subs({x: 0, y: 0})
    step = Step(
        "The product of the equations of the three sides vanishes on the outline and has a "
        "constant Laplacian, which fixes its factor.",
        (phi, solution),
    )
    return [
        Formula(
            "triangle_constant",
            constant,
            [SIDE],
            meaning="torsion constant of an equilateral triangle",
            unit="m^4",
            evidence=Evidence.symbolic(),
            steps=[step],
        ),
        Formula(
            "triangle_stress",
            stress,
            [TORQUE, SIDE],
            meaning="greatest shear stress in an equilateral triangle, at the middle of a side",
            unit="Pa",
            evidence=Evidence.symbolic(),
        ),
    ]


def rectangle() -> list[Formula]:
    long, short, rho = sp.symbols("l s rho", positive=True)
    j = sp.Symbol("j", integer=True, nonnegative=True)
    k = sp.Symbol("k", odd=True, positive=True)

    # The origin is the middle of a long side. The solution for an endless strip is corrected
    # by the harmonics that cancel it on the short sides.
    f = sp.Function("f")
    strip = sp.dsolve(f(y).diff(y, 2) + 2, ics={f(0): 0, f(short): 0}).rhs
    wave = k * sp.pi / short
    amplitude = sp.factor(2 / short * sp.integrate(strip * sp.sin(wave * y), (y, 0, short)))
    harmonic = amplitude * sp.sin(wave * y) * sp.cosh(wave * x) / sp.cosh(wave * long / 2)
    confirm(
        "each harmonic keeps the Laplacian and the long sides, and cancels a term of the strip's",
        laplacian(harmonic),
        *(harmonic.subs(y, side) for side in (0, short)),
        harmonic.subs(x, long / 2) - amplitude * sp.sin(wave * y),
    )

    def decaying(term: sp.Expr) -> sp.Expr:
        return sp.factor(term.rewrite(sp.exp).subs(long, -2 * sp.log(rho) / wave))

    def series(term: sp.Expr) -> sp.Expr:
        factor, rest = sp.factor(term).as_independent(k, rho)
        rest = rest.subs(rho, sp.exp(-wave * long / 2)).subs(k, 2 * j + 1)
        return factor * sp.Sum(rest, (j, 0, TERMS - 1))

    volume = decaying(2 * sp.integrate(harmonic, (y, 0, short), (x, -long / 2, long / 2)))
    endless = volume.subs(rho, 0)
    # Odd k are all whole numbers less the even ones.
    m = sp.Symbol("m", integer=True, positive=True)
    end_loss = sp.summation(endless.subs(k, m) - endless.subs(k, 2 * m), (m, 1, sp.oo))
    constant = 2 * long * sp.integrate(strip, (y, 0, short)) - end_loss - series(volume - endless)
    slope = strip.diff(y).subs(y, 0) - series(decaying(harmonic.diff(y).subs({x: 0, y: 0})))

    sides = [SIDE, Argument(b, "length of the other side, longer or shorter", "m")]
    # One test for both, so that a square's gradient is shared between its two sides.
    ordered = {
        long: sp.Piecewise((a, a >= b), (b, True)),
        short: sp.Piecewise((b, a >= b), (a, True)),
    }
    steps = [
        Step(
            "With l the long side and s the short one, an endless strip's solution is corrected "
            "by one harmonic for each odd k, so that it vanishes on the short sides too.",
            (phi, strip - sp.Sum(harmonic.subs(k, 2 * j + 1), (j, 0, sp.oo))),
        ),
        Step(
            "The slowly converging part of the integral sums to a zeta function. The rest "
            f"decays exponentially, and {TERMS} terms give it to below 1e-18."
        ),
    ]
    return [
        Formula(
            "rectangle_constant",
            constant,
            sides,
            meaning="torsion constant of a rectangle",
            unit="m^4",
            evidence=Evidence.symbolic(),
            where=ordered,
            steps=steps,
        ),
        Formula(
            "rectangle_stress",
            T / J * slope,
            [TORQUE, *sides],
            meaning="greatest shear stress in a rectangle, at the middle of a long side",
            unit="Pa",
            evidence=Evidence.symbolic(),
            where={**ordered, J: constant},
        ),
    ]


def form_factor() -> Formula:
    h, s = sp.symbols("h s", positive=True)
    half_side = h * sp.tan(sp.pi / n)
    contour = n * sp.Integral(1 / h, (s, -half_side, half_side))
    step = Step(
        "The form factor integrates 1/h round the outline, h being the distance from the "
        "centre to the tangent.",
        (sp.Symbol("K_f"), contour),
    )
    return Formula(
        "form_factor",
        contour.doit(),
        [SIDES],
        meaning="form factor of a regular polygon",
        evidence=Evidence.symbolic(),
        steps=[step],
    )


def conformal_ratio() -> Formula:
    p, theta = sp.symbols("p theta", real=True)
    side = sp.Integral((2 * sp.sin(n * theta / 2)) ** p, (theta, 0, 2 * sp.pi / n))
    # On each half of the side v runs from infinity to 0. The integral exists for p = 2 m - 1 > -1.
    # In sin(n theta/2)**2 instead, SymPy 1.14 gives it the wrong sign.
    v, m = sp.symbols("v m", positive=True)
    angle = 2 * sp.asin(1 / sp.sqrt(1 + v)) / n
    integrand = -side.function.subs({theta: angle, p: 2 * m - 1}) * angle.diff(v)
    half = sp.integrate(sp.powsimp(sp.factor(sp.expand_power_base(integrand))), (v, 0, sp.oo))
    length = 2 * half.subs(m, (p + 1) / 2)
    confirm("it fits the elementary cases", *((side - length).subs(p, k).doit() for k in (0, 1)))
    step = Step(
        "The Schwarz-Christoffel map from the unit circle, with conformal radius r, gives a "
        "side this length, where p = -2/n for the inside and p = 2/n for the outside. Both "
        "maps must give the same side. The integral is taken in v = cot(n theta/2)^2.",
        (a, sp.Symbol("r") * side),
        (side, length),
    )
    return Formula(
        "conformal_ratio",
        sp.powsimp(length.subs(p, 2 / n) / length.subs(p, -2 / n)),
        [SIDES],
        meaning="inner over outer conformal radius of a regular polygon",
        evidence=Evidence.symbolic(),
        steps=[step],
    )


def fits(form: sp.Expr, ratio: sp.Expr) -> list[Formula]:
    """Return the article's two empirical fits, the only formulas here that are not derived."""
    K, rho = sp.symbols("K_f rho", positive=True)
    arguments = [SIDES, Argument(A, "area of the section", "m^2")]
    return [
        Formula(
            "approximate_constant_by_form",
            A**2 / (sp.Float("4.913") + sp.Float("0.0346") * K**2),
            arguments,
            meaning="torsion constant of a regular polygon, by the article's form-factor fit",
            unit="m^4",
            where={K: form},
            evidence=Evidence.approximation(
                "within 0.9 % of finite elements; a quoted empirical fit"
            ),
        ),
        Formula(
            "approximate_constant_by_radii",
            A**2 * (sp.Float("0.0498") + sp.Float("0.1094") * rho**2),
            arguments,
            meaning="torsion constant of a regular polygon, by the article's conformal-radii fit",
            unit="m^4",
            where={rho: ratio},
            evidence=Evidence.approximation(
                "within 0.6 % of finite elements; a quoted empirical fit"
            ),
        ),
    ]


@with_symbols({"*_constant*": "J", "*_stress": "tau"})
def derive() -> Derivation:
    form, ratio = form_factor(), conformal_ratio()
    return Derivation(
        "polygon_torsion",
        [*triangle(), *rectangle(), form, ratio, *fits(form.expression, ratio.expression)],
        title="Torsion of polygonal bars",
        summary="The torsion constant J and the greatest shear stress of solid bars that are "
        "free to warp; a torque T twists a bar by T/(G J) per unit length. The triangle and the "
        "rectangle are exact. Other regular polygons have two empirical fits, which are quoted "
        "from the article and measured here.",
        steps=[
            Step(
                "Prandtl's stress function is zero on the outline. J is twice its integral over "
                "the section, and the shear stress is T/J times its slope.",
                (laplacian(phi), -2),
            )
        ],
        source="Korobko, Kalashnikova and Lygina, Building and Reconstruction, 2018",
    )
