"""Standing waves in a rigid rectangular tank."""

import sympy as sp

from ..records.formula import Argument, Derivation, Evidence, Formula, Position, Step
from ..records.substitution import confirm
from ..records.symbols import with_symbols

L, H, g, k, rho, omega = sp.symbols("L H g k rho omega", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
x, z, a = sp.symbols("x z a", real=True)
depth = sp.Symbol("d", nonnegative=True)

TANK = [
    Argument(n, "number of half waves across the tank"),
    Argument(L, "inside width of the tank", "m"),
    Argument(H, "depth of the liquid at rest", "m"),
]
GRAVITY = Argument(g, "acceleration of gravity", "m/s^2", default=9.80665)


@with_symbols({"omega": "omega", "frequency": "f", "wall_pressure": "p"})
def derive() -> Derivation:
    Z = sp.Function("Z")
    p = sp.Function("p")(x, z)
    laplace = p.diff(x, 2) + p.diff(z, 2)
    across = sp.cos(k * x)
    separated = sp.expand(laplace.subs(p, across * Z(z)).doit() / across)
    upward = sp.dsolve(separated, ics={Z(0): 1, Z(z).diff(z).subs(z, 0): 0}).rhs
    mode = across * sp.simplify(upward)

    surface = (g * p.diff(z), omega**2 * p)
    (frequency,) = sp.solve(sp.Eq(*surface).subs(p, mode).doit().subs(z, H), omega**2)
    frequency = sp.sqrt(sp.trigsimp(frequency))

    # In decaying exponentials the ratio does not overflow, however deep the tank.
    at_wall, at_surface = (
        sp.powsimp(sp.expand(upward.subs(z, level) / sp.exp(k * H))) for level in (H - depth, H)
    )
    where = {k: n * sp.pi / L}
    confirm("no liquid passes a wall", *(mode.diff(x).subs(where).subs(x, at) for at in (0, L)))
    formulas = [
        Formula(
            "omega",
            frequency,
            [*TANK, GRAVITY],
            meaning="circular frequency of sloshing",
            unit="rad/s",
            evidence=Evidence.symbolic(),
            where=where,
        ),
        Formula(
            "frequency",
            frequency / (2 * sp.pi),
            [*TANK, GRAVITY],
            meaning="frequency of sloshing",
            unit="Hz",
            evidence=Evidence.symbolic(),
            where=where,
        ),
        Formula(
            "wall_pressure",
            rho * g * a * at_wall / at_surface,
            [
                Position(depth, "depth below the surface at rest", "m", at_most=H),
                Argument(a, "rise of the surface at that wall, small beside H and L/n", "m"),
                *TANK,
                Argument(rho, "density of the liquid", "kg/m^3"),
                GRAVITY,
            ],
            meaning="pressure of one mode on an end wall, on top of the hydrostatic pressure",
            unit="Pa",
            evidence=Evidence.symbolic(),
            where=where,
            textbook=rho * g * a * mode.subs({x: 0, z: H - depth}) / mode.subs({x: 0, z: H}),
            scale=rho * g * abs(a),
        ),
    ]
    steps = [
        Step(
            "In small motions of an ideal, incompressible liquid, the pressure p that is added "
            "to the hydrostatic one is harmonic.",
            (laplace, 0),
        ),
        Step(
            "No liquid passes the floor z = 0 or the walls x = 0 and x = L, so p has no slope "
            "across them.",
            (p, mode),
            (k, where[k]),
        ),
        Step(
            "At z = H the pressure is the weight of the risen surface, and its gradient "
            "accelerates that surface. This fixes the frequency.",
            surface,
        ),
    ]
    return Derivation(
        "sloshing",
        formulas,
        title="Sloshing in a rectangular tank",
        summary="The frequencies of small standing waves across a rigid tank of any depth, and "
        "their pressure on its walls. Viscosity and surface tension are left out. Shaking the "
        "tank sideways excites the odd modes only.",
        steps=steps,
        source="Belostotsky, Dmitriev and Nguyen, International Journal for Computational Civil "
        "and Structural Engineering 11(4), 2015",
    )
