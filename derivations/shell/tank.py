"""A full cylindrical tank with a clamped base."""

import sympy as sp

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Step
from ..records.symbols import with_symbols
from .compatibility import STEP, JunctionSide, amplitudes, membrane_state, result, side_of
from .kirchhoff_love import bending_equations, nu, r
from .loads import cos_phi, sin_phi
from .waves import along_meridian, alpha, beta, decay_rate, ell, gyration, printed_rate, wave


@with_symbols({"base_moment": "M", "base_shear": "Q"})
def derive() -> Derivation:
    d, R, t = sp.symbols("d R t", positive=True)
    gamma = sp.Symbol("gamma", real=True)
    hoop = gamma * R * d
    cylinder = {r: R, sin_phi: 1, cos_phi: 0, alpha: 0, ell: 1 / (2 * beta**2 * R)}
    state = membrane_state(sp.S.Zero, hoop, along_meridian({d: 1}))
    base = JunctionSide(
        side_of(-1, cylinder), {key: sp.S(f.xreplace(cylinder)) for key, f in state.items()}
    )
    (amplitude,) = amplitudes([base], "clamped", lambda _, value: value)
    arguments = [
        Argument(d, "depth of the liquid, and height of the wall", "m"),
        Argument(R, "radius of the middle surface", "m"),
        Argument(t, "thickness of the wall", "m", at_most=R / 16),
        Argument(nu, "Poisson's ratio", above=-1, at_most=sp.S.Half),
        Argument(gamma, "unit weight of the liquid", "N/m^3"),
    ]
    formulas = [
        Formula(
            name,
            value := sp.factor(-result(key, base.local, amplitude)),
            arguments,
            meaning=meaning,
            unit=unit,
            evidence=Evidence.approximation("below 0.5 % in the valid range, and like exp(-βd)"),
            where={beta: sp.powsimp(decay_rate(gyration(t, nu), R))},
            conditions=[
                Condition(beta * d >= 4, d, "the wall must be high: beta*d >= 4; use solve_bending")
            ],
        ).shown_as(value, {beta: printed_rate(t, nu, R)})
        for name, key, meaning, unit in (
            (
                "base_moment",
                "meridional_moment",
                "Moment at the base, stretching the inner face",
                "N m/m",
            ),
            ("base_shear", "shear_force", "Inward force of the base on the wall", "N/m"),
        )
    ]
    return Derivation(
        "tank",
        formulas,
        title="Cylindrical tank with a clamped base",
        summary=(
            "The edge zone of a tank that is full of liquid. On a cylinder the equation of the "
            "edge zone is exact, and only the echo from the upper edge is neglected."
        ),
        steps=[
            *bending_equations().steps,
            Step("The membrane hoop force, at the depth d.", (sp.Symbol("N_theta"), hoop)),
            *wave().steps,
            STEP,
        ],
        source="Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, as quoted by Pynite",
    )
