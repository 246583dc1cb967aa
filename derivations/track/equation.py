"""The beam on a viscoelastic foundation: its symbols, its equation and its transform."""

from collections.abc import Mapping

import sympy as sp

from ..records.formula import Argument

SOURCE = (
    "Zernov, Pestryakova and Kharitonov, The impact of high-speed rolling stock on the "
    "superstructure and the design of immersed tunnels, Building and Reconstruction, 2018."
)

x, t, V, P, X = sp.symbols("x t V P X", real=True)
EI, k, m = sp.symbols("EI k m", positive=True)
c, J = sp.symbols("c J", nonnegative=True)
s = sp.Symbol("s")
u, q = sp.Function("u")(x, t), sp.Function("q")(x, t)

POSITION = Argument(x, "position along the beam", "m")
DISTANCE = Argument(x, "distance from the force", "m")
TIME = Argument(t, "time; the load is at x = V t", "s")
SPEED = Argument(V, "speed of the load, negative towards -x", "m/s")
FORCE = Argument(P, "load, downwards", "N")
RIGIDITY = Argument(EI, "bending stiffness", "N m^2")
STIFFNESS = Argument(k, "foundation stiffness per length", "N/m^2")
MASS = Argument(m, "mass per length", "kg/m")
DAMPING = Argument(c, "foundation damping per length", "N s/m^2")
ROTARY_INERTIA = Argument(J, "rotary inertia per length, density times I", "kg m")
UNDAMPED_TRACK = (RIGIDITY, STIFFNESS, MASS)
TRACK = (*UNDAMPED_TRACK, DAMPING)
MOVING_LOAD = (POSITION, TIME, SPEED, FORCE, *TRACK)

FOUNDATION = k * u + c * u.diff(t)
BEAM = EI * u.diff(x, 4) + FOUNDATION + m * u.diff(t, 2)
TRAVELLING_FORCE = P * sp.DiracDelta(x - V * t)
MOMENT = -EI * u.diff(x, 2)


def transform(
    expression: sp.Expr,
    exponent: sp.Expr = s * (x - V * t),
    amplitudes: Mapping[sp.Expr, sp.Expr] | None = None,
) -> sp.Expr:
    """Return the factor by which a linear differential expression multiplies exp(exponent)."""
    wave = sp.exp(exponent)
    fields = {field: amplitude * wave for field, amplitude in (amplitudes or {u: 1}).items()}
    return sp.expand(expression.subs(fields).doit().subs({x: 0, t: 0}))
