"""The axisymmetric Kirchhoff-Love equations, derived from the energy of the shell."""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from ..records.formula import Step
from .algebra import by_pythagoras

r, C, D = sp.symbols("r C D", positive=True)
phi, nu, p_r, p_z = sp.symbols("varphi nu p_r p_z", real=True)
# Displacements away from the axis and upwards, and the turn of the tangent towards the normal.
DISPLACEMENTS = u, v, chi = sp.symbols("u v chi", real=True)
# What does work on each of them across a parallel, per radian.
RESULTANTS = H, V, m = sp.symbols("H V m", real=True)
STATE = (*DISPLACEMENTS, *RESULTANTS)
# What vanishes at the base.
SUPPORTS = {
    "pinned": (u, v, m),
    "clamped": (u, v, chi),
    "roller": (H, v, m),
    "guided": (H, v, chi),
}


@dataclass(frozen=True)
class Equations:
    """d(STATE)/ds = slopes, with s the arc length downwards, and the results in terms of STATE."""

    slopes: sp.ImmutableMatrix
    results: dict[str, sp.Expr]
    steps: tuple[Step, ...]


@cache
def bending_equations() -> Equations:
    """Derive the six first-order equations of a shell of revolution with any meridian."""
    rates = du, dv, dchi = sp.symbols("uprime vprime chiprime", real=True)
    shear = sp.Symbol("Q", real=True)
    tangent, normal = sp.Matrix([sp.cos(phi), -sp.sin(phi)]), sp.Matrix([sp.sin(phi), sp.cos(phi)])

    strains = e_s, e_theta, k_s, k_theta = sp.symbols(
        "varepsilon_s varepsilon_theta kappa_s kappa_theta"
    )
    kinematics = {
        e_s: tangent.dot([du, dv]),
        e_theta: u / r,
        k_s: -dchi,
        k_theta: -chi * sp.cos(phi) / r,
    }
    energy: sp.Expr = sum(
        stiffness * (a**2 + 2 * nu * a * b + b**2) / 2
        for stiffness, a, b in ((C, e_s, e_theta), (D, k_s, k_theta))
    )
    constraint = normal.dot([du, dv]) - chi
    lagrangian = r * (energy.xreplace(kinematics) + shear * constraint - p_r * u - p_z * v)

    definitions = [
        lagrangian.diff(rate) - force for rate, force in zip(rates, RESULTANTS, strict=True)
    ]
    unknowns = (*rates, shear)
    matrix, right = sp.linear_eq_to_matrix([*definitions, constraint], unknowns)
    solved = dict(
        zip(unknowns, _plain(matrix.adjugate() * right / _plain(matrix.det())), strict=True)
    )
    slopes = _plain(sp.Matrix([*rates, *map(lagrangian.diff, DISPLACEMENTS)]).xreplace(solved))

    names = ("meridional_force", "hoop_force", "meridional_moment", "hoop_moment")
    results = {
        "radial_displacement": u,
        "axial_displacement": v,
        "normal_displacement": normal.dot([u, v]),
        "rotation": chi,
        "shear_force": solved[shear],
    } | {
        name: _plain(sp.diff(energy, strain).xreplace(kinematics).xreplace(solved))
        for name, strain in zip(names, strains, strict=True)
    }
    s = sp.Symbol("s")
    steps = (
        Step(
            "Bending. A parallel moves by u away from the axis and by v upwards, and the tangent "
            "turns by χ towards the normal. A prime is d/ds, down the meridian.",
            *kinematics.items(),
        ),
        Step(
            "The strain energy per area, with C = Et/(1 - ν²) and D = Ct²/12. Normals stay normal, "
            "a constraint whose multiplier is the shear force Q.",
            (sp.Symbol("W"), energy),
            (constraint, 0),
        ),
        Step(
            "The potential energy is stationary. With H, V and m the resultants per radian that "
            "work on u, v and χ, this gives six equations of the first order.",
            *((sp.Derivative(y, s), slope) for y, slope in zip(STATE, slopes, strict=True)),
        ),
    )
    return Equations(sp.ImmutableMatrix(slopes), results, steps)


def _plain(expression: sp.Expr) -> sp.Expr:
    if isinstance(expression, sp.MatrixBase):
        return expression.applyfunc(_plain)
    return sp.collect(sp.expand(expression), STATE, lambda term: sp.factor(by_pythagoras(term)))
