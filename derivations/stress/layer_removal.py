"""Residual stress from the bending of a strip as its surface is etched away."""

import sympy as sp

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Step
from ..records.substitution import confirm
from ..records.symbols import with_symbols

H, l, E, t, delta = sp.symbols("H l E t delta", positive=True)
z, zeta = sp.symbols("z zeta", nonnegative=True)
sigma = sp.Function("sigma")

STRIP = [
    Argument(H, "thickness of the strip before etching", "m"),
    Argument(l, "its free length, all of which is etched", "m"),
    Argument(E, "Young's modulus", "Pa"),
]
DEPTH = Argument(z, "depth removed so far", "m", below=H)
LEFT = {t: H - z}

# The removed stress has this arm about the middle of what is left.
ARM = (H + z) / 2 - zeta
MOMENT = sp.Integral(sigma(zeta) * ARM, (zeta, 0, z))


def moment_per_deflection() -> sp.Expr:
    """Return the uniform moment, per unit width, that moves the cantilever's tip by one."""
    x, y = sp.symbols("x y", real=True)
    stiffness = sp.integrate(E * y**2, (y, -t / 2, t / 2)).subs(LEFT)
    return stiffness / sp.integrate(l - x, (x, 0, l))


def tip_deflection(stiffness: sp.Expr) -> Formula:
    surface, reached = sp.symbols("sigma_0 sigma_z", real=True)
    linear = surface + (reached - surface) * zeta / z
    moment = sp.expand(MOMENT.subs(sigma(zeta), linear).doit())
    return Formula(
        "tip_deflection",
        sp.factor_terms(sp.collect(moment, [surface, reached], sp.factor)) / stiffness,
        [
            DEPTH,
            Argument(surface, "residual stress at the surface, positive in tension", "Pa"),
            Argument(reached, "residual stress at the depth z", "Pa"),
            *STRIP,
        ],
        meaning="deflection of the tip away from the etched face, for a stress that is linear "
        "in the depth removed",
        unit="m",
        evidence=Evidence.symbolic(),
        scale=(abs(surface) + abs(reached)) * z * H / stiffness,
    )


def residual_stress(stiffness: sp.Expr) -> Formula:
    f, slope, area = sp.symbols("f slope area", real=True)
    deflection = sp.Function("f")(z)
    N = sp.Function("N")(z)
    moment = stiffness * deflection
    removed = {sp.Integral(sigma(zeta), (zeta, 0, z)): N, sigma(z): N.diff(z)}
    moment_rate = sp.factor_terms(MOMENT.diff(z).doit()).xreplace(removed)
    # Over (H - z)**2 that is the derivative of N/(H - z)/2; the other side integrates by parts.
    factor = (H - z) ** -2
    weight = stiffness * factor.diff(z)
    swept = sp.Integral(deflection.subs(z, zeta), (zeta, 0, z))
    force = 2 * (H - z) * (moment * factor - weight * swept)
    confirm("the removed force is in balance", moment_rate.subs(N, force).doit() - moment.diff(z))

    measured = {swept: area, deflection.diff(z): slope, deflection: f}
    stress = sp.factor(force.diff(z).xreplace(measured).subs(H, t + z))
    steps = [
        Step(
            "Let N be the integral of the stress removed. Differentiating the balance of "
            "moments gives an equation for it.",
            (sp.Derivative(moment, z), moment_rate),
        ),
        Step("N starts from zero, and its derivative is the stress.", (N, sp.factor_terms(force))),
    ]
    return Formula(
        "residual_stress",
        stress,
        [
            DEPTH,
            Argument(f, "deflection of the tip at that depth, away from the etched face", "m"),
            Argument(slope, "slope df/dz of the measured curve there"),
            Argument(area, "integral of f from depth 0 to z", "m^2"),
            *STRIP,
        ],
        meaning="stress that the whole strip held at the depth z, positive in tension",
        unit="Pa",
        evidence=Evidence.symbolic(),
        where=LEFT,
        steps=steps,
        scale=E * (t**2 * abs(slope) + t * abs(f) + abs(area)) / l**2,
    )


def layer_stress(stiffness: sp.Expr) -> Formula:
    before, after, N, stress = sp.symbols("f_before f_after N sigma", real=True)
    step = sp.Symbol("Delta", real=True)
    deeper = {z: z + delta}
    change = stiffness.subs(deeper) * (before + step) - stiffness * before
    released = N * (ARM.subs(deeper) - ARM) + stress * sp.integrate(
        ARM.subs(deeper), (zeta, z, z + delta)
    )
    (solution,) = sp.solve((change - released).subs(H, t + z), stress)
    return Formula(
        "layer_stress",
        sp.collect(sp.expand(solution), [step, before, N], sp.factor),
        [
            Argument(z, "depth removed before this layer", "m", below=H),
            Argument(delta, "thickness of this layer", "m"),
            Argument(before, "deflection of the tip before it is removed, from the start", "m"),
            Argument(after, "deflection of the tip after it is removed, from the start", "m"),
            Argument(N, "sum of stress times thickness over the earlier layers", "N/m"),
            *STRIP,
        ],
        meaning="stress that the whole strip held in one layer, taken as uniform across it",
        unit="Pa",
        evidence=Evidence.symbolic(),
        where={**LEFT, step: after - before},
        conditions=[Condition(z + delta < H, delta, "nothing of the strip would be left")],
        steps=[
            Step(
                "Between two readings the moment changes by that of the new layer, and by the "
                "longer arm of the earlier ones. No slope has to be measured.",
                (change.subs(before + step, after), sp.factor_terms(sp.expand(released))),
            )
        ],
        scale=E * t * (t * abs(step) / delta + abs(before)) / l**2 + abs(N) / t,
    )


@with_symbols({"*_stress": "sigma", "tip_deflection": "w"})
def derive() -> Derivation:
    stiffness = moment_per_deflection()
    step = Step(
        "What is left of the strip must do without the moment that the removed layers held about "
        "its middle. That moment is the same all along, so the cantilever bends into an arc and "
        "its tip moves by f.",
        (stiffness * sp.Function("f")(z), MOMENT),
    )
    return Derivation(
        "layer_removal",
        [residual_stress(stiffness), layer_stress(stiffness), tip_deflection(stiffness)],
        title="Residual stress by layer removal",
        summary="The residual stress below a surface, from the tip deflection of a cantilever "
        "strip as that surface is etched away. The stress acts along the strip and varies with "
        "depth only. The strip is slender and elastic, and its deflection small beside its "
        "length. Removing a layer in tension moves the tip away from the etched face.",
        steps=[step],
        source="Belousov, Structural Mechanics of Engineering Constructions and Buildings, "
        "2016, no. 1",
    )
