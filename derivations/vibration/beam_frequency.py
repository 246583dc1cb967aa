"""Natural frequencies of uniform beams, and their link to the deflection under a uniform load."""

import sympy as sp

from ..records.formula import Argument, Derivation, Evidence, Formula, Root, Step
from ..records.substitution import confirm
from ..records.symbols import with_symbols

l, EI, m, z, lam = sp.symbols("l EI m z lambda", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
xi, q = sp.symbols("xi q", real=True)

BEAM = [Argument(l, "length", "m"), Argument(EI, "bending stiffness", "N m^2")]
MASS = Argument(m, "mass per unit length", "kg/m")

# The derivatives of the deflection that vanish at an end.
PINNED, CLAMPED, FREE = (0, 2), (0, 1), (2, 3)
Ends = tuple[tuple[int, int], tuple[int, int]]
SUPPORTS: dict[str, tuple[str, Ends]] = {
    "pinned": ("a beam pinned at both ends", (PINNED, PINNED)),
    "clamped": ("a beam clamped at both ends", (CLAMPED, CLAMPED)),
    "propped": ("a beam clamped at one end and pinned at the other", (CLAMPED, PINNED)),
    "cantilever": ("a cantilever", (CLAMPED, FREE)),
}

# Solutions of w'''' = z^4 w that stay bounded however high the mode.
WAVES = [sp.cos(z * xi), sp.sin(z * xi), sp.exp(-z * xi), sp.exp(-z * (1 - xi))]


def end_values(shape: sp.Expr, ends: Ends) -> list[sp.Expr]:
    return [shape.diff(xi, k).subs(xi, at) for at, orders in enumerate(ends) for k in orders]


def greatest_deflection(ends: Ends) -> tuple[sp.Expr, sp.Expr]:
    """Return the deflected shape and its greatest value, in units of q l^4/EI."""
    constants = sp.symbols("c:4")
    general = sp.integrate(1, xi, xi, xi, xi) + sum(c * xi**k for k, c in enumerate(constants))
    shape = general.subs(sp.solve(end_values(general, ends), constants))
    level = [point for point in sp.solve(shape.diff(xi), xi) if 0 < point < 1]
    return sp.factor(shape), sp.factor(max(sp.expand(shape.subs(xi, x)) for x in [*level, 1]))


def frequency_equation(ends: Ends) -> sp.Expr:
    determinant = sp.Matrix([end_values(wave, ends) for wave in WAVES]).det(method="berkowitz")
    reduced = sp.expand(sp.expand(determinant).subs(sp.sin(z) ** 2, 1 - sp.cos(z) ** 2))
    _, equation = sp.factor_terms(reduced).as_independent(sp.sin, sp.cos, sp.exp, as_Add=False)
    return sp.collect(sp.expand(equation), [sp.sin(z), sp.cos(z)])


def eigenvalue(equation: sp.Expr, mode: sp.Expr) -> sp.Expr:
    """Return the root for a mode. There is one in each interval of pi, from the first onwards."""
    if equation.subs(z, n * sp.pi) == 0:
        return mode * sp.pi
    # Without a change of sign below pi, the first interval holds only the trivial root at zero.
    skipped = 0 if equation.subs(z, 0) * equation.subs(z, sp.pi) < 0 else 1
    return Root(equation, z, (mode + skipped - 1) * sp.pi, (mode + skipped) * sp.pi)


def formulas_for(name: str, beam: str, ends: Ends) -> list[Formula]:
    shape, greatest = greatest_deflection(ends)
    equation = frequency_equation(ends)
    root = eigenvalue(equation, n)
    by_root = Evidence.numerical("bracketed root of the derived frequency equation")
    evidence = by_root if root.has(Root) else Evidence.symbolic()
    w, load, K = sp.symbols("w q K", positive=True)
    omega, deflection = lam**2 * sp.sqrt(EI / m) / l**2, greatest * q * l**4 / EI
    return [
        Formula(
            f"{name}_omega",
            omega,
            [Argument(n, "number of the mode"), *BEAM, MASS],
            meaning=f"circular frequency of {beam}",
            unit="rad/s",
            where={lam: root},
            evidence=evidence,
            steps=[
                Step("The end conditions have a solution if lambda is a root z of", (equation, 0))
            ],
        ),
        Formula(
            f"{name}_deflection",
            deflection,
            [Argument(q, "uniform load", "N/m"), *BEAM],
            meaning=f"greatest deflection of {beam}, in the direction of the load",
            unit="m",
            evidence=Evidence.symbolic(),
            steps=[Step("The beam takes this shape.", (sp.Symbol("w"), shape * q * l**4 / EI))],
        ),
        Formula(
            f"{name}_omega_from_deflection",
            sp.sqrt(K * load / (m * w)),
            [
                Argument(w, "greatest deflection under the load q", "m"),
                Argument(load, "uniform load; m g for the beam's own weight", "N/m"),
                MASS,
            ],
            meaning=f"first circular frequency of {beam}, from its measured deflection",
            unit="rad/s",
            where={lam: eigenvalue(equation, sp.S.One), K: deflection * omega**2 * m / q},
            evidence=evidence,
        ),
    ]


@with_symbols({"*_omega*": "omega", "*_deflection": "w"})
def derive() -> Derivation:
    confirm("the waves vibrate freely", *(wave.diff(xi, 4) - z**4 * wave for wave in WAVES))
    w = sp.Function("w")(xi)
    omega, K = sp.symbols("omega K")
    steps = [
        Step(
            "With xi the fraction of the length, a uniform load bends the beam according to",
            (w.diff(xi, 4), q * l**4 / EI),
        ),
        Step(
            "In free vibration the load is the inertia force. Four waves solve that equation, "
            "and the determinant of their four end conditions must vanish. Each mode's root is "
            "sought in an interval of pi of its own, from the first in which the sign changes.",
            (w.diff(xi, 4), lam**4 * w),
            (lam**4, m * omega**2 * l**4 / EI),
            sp.Tuple(*WAVES).subs(z, lam),
        ),
        Step(
            "Length and stiffness cancel from the greatest deflection times the first frequency "
            "squared. K depends on the supports alone.",
            (sp.Symbol("w_max") * omega**2, K * q / m),
        ),
    ]
    return Derivation(
        "beam_frequency",
        [f for name, (beam, ends) in SUPPORTS.items() for f in formulas_for(name, beam, ends)],
        title="Beam frequency and deflection",
        summary="Every bending frequency of a uniform Euler-Bernoulli beam on four kinds of "
        "support, its greatest deflection under a uniform load, and the first frequency from "
        "that deflection alone. Shear and rotary inertia are left out, so a mode's half wave "
        "must be long beside the beam's depth.",
        steps=steps,
        source="Troshin and Turkov, Building and Reconstruction, 2024",
    )
