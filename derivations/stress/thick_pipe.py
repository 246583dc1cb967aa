"""Stresses in a long thick pipe with closed ends: pressure, heat, autofrettage and cladding."""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import log1p

from ..records.formula import (
    Argument,
    Condition,
    Derivation,
    Evidence,
    Formula,
    Position,
    Root,
    Step,
)
from ..records.substitution import confirm
from ..records.symbols import with_symbols
from .series import exponential_excess

r, a, b, c, E, Y, k = sp.symbols("r a b c E Y k", positive=True)
p, q, nu, A, B = sp.symbols("p q nu A B", real=True)
sigma_r, sigma_t, tau = sp.symbols("sigma_r sigma_theta tau", real=True)
radial = sp.Function("sigma_r")(r)

WALL = [Argument(a, "inner radius", "m"), Argument(b, "outer radius", "m", above=a)]
POINT = [Position(r, "radius of the point", "m", at_least=a, at_most=b), *WALL]
PRESSURE = Argument(p, "internal pressure", "Pa")
OUTSIDE = Argument(q, "external pressure", "Pa", default=0)
ELASTIC = [
    Argument(E, "Young's modulus", "Pa"),
    Argument(nu, "Poisson's ratio", above=-1, at_most=sp.S.Half),
]
YIELD = Argument(Y, "yield stress", "Pa")
FRONT = Position(c, "radius of the plastic front", "m", at_least=a, at_most=b)

# Radial equilibrium gives the hoop stress.
HOOP = sp.diff(r * radial, r)
Stresses = dict[str, sp.Expr]


def factored(expression: sp.Expr) -> sp.Expr:
    """Factor, so that a thin wall loses no digits, and write each difference as a positive one."""
    expression, gap = sp.factor(expression), sp.Dummy()
    for inner in (a, c, r):
        expression = expression.xreplace({inner - b: -gap}).xreplace({gap: b - inner})
    return expression


def stress_formulas(
    case: str,
    cause: str,
    stresses: Stresses,
    steps: list[Step],
    textbook: Stresses | None = None,
    **details: Any,
) -> Iterator[Formula]:
    for name, stress in stresses.items():
        yield Formula(
            f"{case}_{name}",
            stress,
            meaning=f"{'von Mises' if name == 'equivalent' else name} stress {cause}",
            unit="Pa",
            evidence=Evidence.symbolic(),
            steps=steps if name == "radial" else [],
            textbook=textbook[name] if textbook else None,
            **details,
        )


def hooke(stresses: Stresses, modulus: sp.Expr = E, poisson: sp.Expr = nu) -> Stresses:
    """Return the elastic strains."""
    normal = {name: stresses[name] for name in ("radial", "hoop", "axial")}
    total = sum(normal.values())
    return {name: ((1 + poisson) * s - poisson * total) / modulus for name, s in normal.items()}


def confirm_elastic(stresses: Stresses, free_strain: sp.Expr = sp.S.Zero) -> None:
    strains = {name: strain + free_strain for name, strain in hooke(stresses).items()}
    confirm(
        "the wall is in equilibrium, its rings fit together and its sections stay plane",
        sp.diff(r * stresses["radial"], r) - stresses["hoop"],
        sp.diff(r * strains["hoop"], r) - strains["radial"],
        strains["axial"].diff(r),
    )


def thrust(axial: sp.Expr, inner: sp.Expr, outer: sp.Expr) -> sp.Expr:
    """Return the axial force in a ring, over pi."""
    antiderivative = sp.integrate(sp.expand(2 * r * axial), r)
    return antiderivative.subs(r, outer) - antiderivative.subs(r, inner)


def lame() -> tuple[sp.Expr, sp.Expr]:
    """Return the radial stress, and half the hoop stress less it, for unit internal pressure."""
    general = sp.dsolve(radial + HOOP - 2 * A).rhs.subs(sp.Symbol("C1"), B)
    solution = general.subs(sp.solve([general.subs(r, a) + 1, general.subs(r, b)], [A, B]))
    return factored(solution), factored(r * solution.diff(r) / 2)


def closed_end_stresses(radial: sp.Expr, shear: sp.Expr) -> Stresses:
    """With the axial stress midway between the others, the state is a pressure and a shear."""
    return {
        "radial": radial,
        "hoop": radial + 2 * shear,
        "axial": radial + shear,
        "equivalent": sp.sqrt(3) * abs(shear),
    }


def pressure_formulas(unit_radial: sp.Expr, unit_shear: sp.Expr) -> Iterator[Formula]:
    unit = closed_end_stresses(unit_radial, unit_shear)
    stresses = {name: (p - q) * factored(unit[name]) - q for name in ("radial", "hoop", "axial")}
    confirm_elastic(stresses)
    confirm("the wall holds the ends", thrust(stresses["axial"], a, b) - p * a**2 + q * b**2)
    step = Step(
        "In an elastic wall the radial and hoop stresses have a constant sum, 2 A. The pressures "
        "on the two faces fix the constants, and the thrust on the ends makes the axial stress A.",
        (radial + HOOP, 2 * A),
    )
    yield from stress_formulas(
        "pressure",
        "from pressure (Lamé)",
        {**stresses, "equivalent": sp.sqrt(3) * abs(p - q) * unit_shear},
        arguments=[*POINT, PRESSURE, OUTSIDE],
        steps=[step],
        scale=abs(q),
    )
    axial = sp.Symbol("sigma_z", real=True)
    state = closed_end_stresses(axial - tau, tau)
    hoop_strain = hooke(state)["hoop"]
    yield Formula(
        "pressure_displacement",
        r * sp.collect(sp.expand(hoop_strain), [axial, tau], sp.factor),
        [*POINT, *ELASTIC, PRESSURE, OUTSIDE],
        meaning="radial displacement from pressure, positive outwards",
        unit="m",
        evidence=Evidence.symbolic(),
        where={axial: stresses["axial"], tau: (p - q) * unit_shear},
        scale=r * (abs(q) + abs(tau)) / E,
    )


def thermal_formulas() -> Iterator[Formula]:
    alpha, dT, m, G_u, G_L = sp.symbols("alpha dT m G_u G_L", real=True)
    u, L = sp.symbols("u L", nonnegative=True)
    warmth = (sp.log(b) - sp.log(r)) / L
    confirm("the flow of heat is steady", sp.diff(r * warmth.diff(r), r))
    compatibility = (radial + HOOP, 2 * A - 2 * m * warmth)
    general = (sp.integrate(r * compatibility[1], r) + B) / r**2
    solution = general.subs(sp.solve([general.subs(r, a), general.subs(r, b)], [A, B]))
    hoop = sp.diff(r * solution, r)
    stresses = {"radial": solution, "hoop": hoop, "axial": solution + hoop}
    restrained = E * alpha * dT / (2 * (1 - nu))
    confirm_elastic(stresses, alpha * dT * warmth * m / restrained)
    confirm("the ends are free", thrust(stresses["axial"], a, b))
    logs = {sp.log(r): sp.log(b) - u, sp.log(a): sp.log(b) - L}
    textbook = {
        name: m
        * sp.Add(*map(factored, sp.apart(sp.cancel(stress.subs(logs) / m), L).as_ordered_terms()))
        for name, stress in stresses.items()
    }
    # In a thin wall those terms nearly cancel. With exp(2 u) = 1 + 2 u (1 + G), they do exactly.
    squares = {r**2: b**2 / (1 + 2 * u * (1 + G_u)), a**2: b**2 / (1 + 2 * L * (1 + G_L))}
    step = Step(
        "Steady conduction makes the temperature linear in log r. With free ends, compatibility "
        "lowers the sum of the radial and hoop stresses where the wall is hot, and the axial "
        "stress equals that sum.",
        compatibility,
    )
    yield from stress_formulas(
        "thermal",
        "from a steady flow of heat through the wall",
        {name: sp.factor(sp.cancel(stress).subs(squares)) for name, stress in textbook.items()},
        textbook=textbook,
        arguments=[
            *POINT,
            Argument(dT, "temperature of the bore less that of the outside", "K"),
            *ELASTIC,
            Argument(alpha, "coefficient of thermal expansion", "1/K"),
        ],
        where={
            m: restrained,
            u: log1p((b - r) / r),
            L: log1p((b - a) / a),
            G_u: exponential_excess(2 * u),
            G_L: exponential_excess(2 * L),
        },
        steps=[step],
        scale=abs(m),
    )


def autofrettage_formulas(unit_radial: sp.Expr, unit_shear: sp.Expr) -> Iterator[Formula]:
    p_a, working = sp.symbols("p_a p", nonnegative=True)
    # The elastic ring outside the front is on the point of yielding at its own bore.
    at_front = k / unit_shear.subs({a: c, r: c})
    ring = [factored(at_front * unit.subs(a, c)) for unit in (unit_radial, unit_shear)]
    yielding = (HOOP - radial, 2 * k)
    drop = sp.dsolve(sp.Eq(*yielding), ics={radial.subs(r, c): 0}).rhs
    plastic = sp.expand(drop.subs(sp.log(r), sp.log(c) - B)).subs(B, log1p((c - r) / r)) - at_front
    pressure = -plastic.subs(r, a)
    shear_yield = {k: Y / sp.sqrt(3)}
    yield Formula(
        "autofrettage_pressure",
        pressure,
        [FRONT, *WALL, YIELD],
        meaning="pressure that yields the wall out to c: first yield at c = a, collapse at c = b",
        unit="Pa",
        evidence=Evidence.symbolic(),
        where=shear_yield,
        steps=[
            Step(
                "The material is ideally plastic and incompressible, so the axial stress stays "
                "midway between the others and von Mises' condition is this. It is integrated "
                "inwards from the front, where the elastic ring has just reached it.",
                yielding,
            )
        ],
    )

    # At collapse the root is double, and rounding would cost half of its digits.
    short_of_collapse = p_a <= sp.Rational(9999, 10000) * pressure.subs(c, b)
    yield Formula(
        "plastic_front",
        sp.Max(a, Root(pressure - p_a, c, a / 2, b)),
        [Argument(p_a, "autofrettage pressure", "Pa"), *WALL, YIELD],
        meaning="radius out to which a pressure yields the wall; a if it stays elastic",
        unit="m",
        where=shear_yield,
        conditions=[Condition(short_of_collapse, p_a, "the pressure is over 99.99 % of collapse")],
        evidence=Evidence.numerical("bracketed root of the autofrettage pressure"),
    )

    unloading = p_a - working
    # The allowance lets through the value that autofrettage_pressure returns.
    within_proof = working <= p_a * (1 + sp.Rational(1, 10**14))
    elastic_unloading = Condition(
        p_a * unit_shear.subs(r, a) <= 2 * k, c, "the bore would yield again on unloading"
    )
    yield from stress_formulas(
        "autofrettaged",
        "under the pressure p after autofrettage; p = 0 gives the residual stress",
        closed_end_stresses(sigma_r, tau),
        arguments=[*POINT, FRONT, YIELD, Argument(working, "working pressure", "Pa", default=0)],
        where={
            **shear_yield,
            p_a: pressure,
            sigma_r: sp.Piecewise((plastic, r < c), (ring[0], True)) - unloading * unit_radial,
            tau: sp.Piecewise((k, r < c), (ring[1], True)) - unloading * unit_shear,
        },
        conditions=[
            elastic_unloading,
            Condition(within_proof, working, "the pressure would move the front further out"),
        ],
        steps=[Step("Lowering the pressure from p_a to p subtracts an elastic Lamé solution.")],
        scale=Y,
    )

    peak = k - (pressure - working) * unit_shear.subs(r, c)
    stationary = sp.numer(sp.together(peak.rewrite(sp.log).diff(c)))
    (best,) = sp.solve(sp.simplify(stationary), c)
    yield Formula(
        "best_front",
        best,
        [Argument(working, "working pressure", "Pa"), *WALL, YIELD],
        meaning="plastic front that gives the lowest peak von Mises stress in service",
        unit="m",
        evidence=Evidence.symbolic(),
        where={**shear_yield, c: best, p_a: pressure},
        conditions=[
            Condition(c <= b, working, "the pressure would collapse the pipe"),
            Condition(elastic_unloading.holds, working, elastic_unloading.rule),
        ],
        steps=[
            Step("In service the shear peaks at the front. Make it stationary in c.", (tau, peak))
        ],
    )


def clad_formulas(unit_radial: sp.Expr, unit_shear: sp.Expr) -> Iterator[Formula]:
    E1, E2, w1, w2 = sp.symbols("E1 E2 w_1 w_2", positive=True)
    nu1, nu2, misfit, S, X, Z = sp.symbols("nu1 nu2 misfit S X Z", real=True)

    def layer(weight: sp.Expr, free_face: sp.Expr) -> Stresses:
        across = weight * X * (r - free_face) * (r + free_face) / r**2
        return {"radial": across, "hoop": factored(sp.diff(r * across, r)), "axial": weight * Z}

    def strains(weight: sp.Expr, modulus: sp.Expr, poisson: sp.Expr) -> sp.Matrix:
        """Return the hoop and axial strains at the interface."""
        normal = w2 * (w1 * X - S)
        in_plane_sum, axial = 2 * (S + weight * X), S + weight * Z
        hoop = in_plane_sum - normal - poisson * (normal + axial)
        return sp.Matrix([hoop, axial - poisson * in_plane_sum]) / modulus

    gaps = strains(w2, E1, nu1) + sp.ones(2, 1) * misfit - strains(-w1, E2, nu2)
    matrix, right = sp.linear_eq_to_matrix(list(gaps), [X, Z])
    f = sp.Matrix(2, 2, sp.symbols("f_1:3(1:3)", real=True))
    g = sp.Matrix(sp.symbols("g_1:3", real=True))
    uniform = closed_end_stresses(unit_radial, unit_shear)
    cladding, base = layer(w2, a), layer(-w1, b)
    where = {
        w1: (c - a) * (c + a) / c**2,
        w2: (b - c) * (b + c) / c**2,
        S: p * factored(uniform["axial"]),
        **{
            name: sp.collect(sp.expand(value), [1 / E1, 1 / E2], sp.factor)
            for name, value in zip([*f, *g], [*matrix, *right], strict=True)
        },
        **dict(zip([X, Z], f.adjugate() * g / f.det(), strict=True)),
    }
    named = {name: where[name] for name in (w1, w2, S)}
    wall = [
        {name: (p * uniform[name] + own[name]).subs(named) for name in own}
        for own in (cladding, base)
    ]
    inner, outer = hooke(wall[0], E1, nu1), hooke(wall[1], E2, nu2)
    for stresses in wall:
        confirm_elastic(stresses)
    confirm(
        "the layers press equally on each other, hold the ends, and leave these gaps",
        (wall[0]["radial"] - wall[1]["radial"]).subs(r, c),
        thrust(wall[0]["axial"], a, c) + thrust(wall[1]["axial"], c, b) - p * a**2,
        *(
            (inner[name] + misfit - outer[name]).subs(r, c) - gap.subs(named)
            for name, gap in zip(("hoop", "axial"), gaps, strict=True)
        ),
    )
    poisson = {"at_least": 0, "at_most": sp.Rational(49, 100)}
    yield from stress_formulas(
        "clad",
        "in a pipe of two bonded layers; r = c counts as the outer layer",
        {
            name: p * factored(uniform[name])
            + sp.Piecewise((cladding[name], r < c), (base[name], True))
            for name in cladding
        },
        arguments=[
            *POINT,
            Argument(c, "radius of the interface", "m", above=a, below=b),
            PRESSURE,
            Argument(misfit, "free strain of the inner layer less the outer: (alpha1 - alpha2) dT"),
            Argument(E1, "Young's modulus of the inner layer", "Pa"),
            Argument(nu1, "its Poisson's ratio", **poisson),
            Argument(E2, "Young's modulus of the outer layer", "Pa"),
            Argument(nu2, "its Poisson's ratio", **poisson),
        ],
        where=where,
        steps=[
            Step(
                "To the stresses of a uniform wall add two states that carry no load: X presses "
                "the layers together and Z pulls them against each other along the pipe. The "
                "hoop and axial strains must match at the interface.",
                (f * sp.Matrix([X, Z]), g),
            )
        ],
        scale=abs(S) + abs(p) + abs(misfit) * sp.Min(E1, E2),
    )


@with_symbols(
    {
        "*_radial": "sigma_r",
        "*_hoop": "sigma_theta",
        "*_axial": "sigma_z",
        "*_displacement": "u",
        "*_pressure": "p",
    }
)
def derive() -> Derivation:
    unit = lame()
    return Derivation(
        "thick_pipe",
        [
            *pressure_formulas(*unit),
            *thermal_formulas(),
            *autofrettage_formulas(*unit),
            *clad_formulas(*unit),
        ],
        title="Thick pipe",
        summary="Stresses in a long straight pipe with closed ends that are free to move, away "
        "from those ends: from pressure, from a steady flow of heat, after autofrettage, and "
        "with a bonded cladding. Tension is positive. Elastic cases add, component by component.",
        steps=[Step("Radial equilibrium holds in every case.", (sigma_t, HOOP))],
        source="Belostotsky, Aul, Slutsky and Andronov, International Journal for Computational "
        "Civil and Structural Engineering 11(4), 2015; Kuzmin, Structural Mechanics of "
        "Engineering Constructions and Buildings, 2016, no. 1",
    )
