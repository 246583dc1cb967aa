"""The edge disturbance of a thin shell, in Geckeler's approximation."""

from dataclasses import dataclass

import sympy as sp

from ..formula import Step

s = sp.Symbol("s", nonnegative=True)
beta, R2, t = sp.symbols("beta R_2 t", positive=True)
nu = sp.Symbol("nu", real=True)


@dataclass(frozen=True)
class EdgeZone:
    """Forces and moment at the distance s above the base, and β in terms of the wall."""

    hoop_force: sp.Expr
    moment: sp.Expr
    shear_force: sp.Expr
    decay: sp.Expr
    steps: tuple[Step, ...]


def edge_zone(misfit: sp.Expr, gradient: sp.Expr | None) -> EdgeZone:
    """Remove a hoop strain of misfit/(Et) at the base.

    A clamped base also removes the slope, of which `gradient` = d(misfit)/ds is the cause. With
    None the base is pinned, and free of moment.
    """
    E, A, B = sp.symbols("E A B")
    stiffness = E * t**3 / (12 * (1 - nu**2))
    w = sp.Function("w")(s)
    equation = stiffness * w.diff(s, 4) + E * t * w / R2**2
    decaying = sp.exp(-beta * s) * (A * sp.cos(beta * s) + B * sp.sin(beta * s))
    quartic = sp.solve(sp.cancel(equation.subs(w, decaying).doit() / decaying), beta**4)[0]
    decay = sp.root(sp.factor_terms(sp.expand(quartic * R2**2 * t**2)), 4) / sp.sqrt(R2 * t)

    hoop = E * t * decaying / R2
    # In terms of β, the bending stiffness is that of a beam on the foundation Et/R2².
    moment = -E * t / (4 * beta**4 * R2**2) * decaying.diff(s, 2)
    second = moment if gradient is None else hoop.diff(s) + gradient
    constants = sp.solve([(hoop + misfit).subs(s, 0), second.subs(s, 0)], [A, B])
    steps = (
        Step(
            "Near the base the normal displacement w changes so fast that only its highest "
            "derivative counts. The bending equations become those of a beam on an elastic "
            "foundation, where s runs up from the base and R₂ = r/sin φ.",
            (equation, 0),
        ),
        Step("The solution that dies away from the base.", (w, decaying), (beta, decay)),
    )
    results = (sp.factor(f.xreplace(constants)) for f in (hoop, moment, -moment.diff(s)))
    hoop, moment, shear = results
    return EdgeZone(hoop, moment, shear, decay, steps)
