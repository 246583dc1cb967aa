"""The exact state of a flat part: a disc or an annulus under an even load.

Its stretching is Lamé's and its bending Poisson's. Displacements are multiplied by Et.
"""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from ..records.formula import Step
from ..records.substitution import confirm
from . import kirchhoff_love as theory
from .kirchhoff_love import H, V, chi, m, nu, r, u, v
from .loads import cos_phi
from .waves import ell

inner, outer = sp.symbols("a b", positive=True)
# The upward load per area, and what the edges add to the shear force times r.
load, force = sp.symbols("p F", real=True)
# The even part of the moments and of the forces, and the part that falls as 1/r² from a hole.
CONSTANTS = M_even, M_hole, N_even, N_hole = sp.symbols("M_0 M_a N_0 N_a", real=True)


@dataclass(frozen=True)
class FlatState:
    """`results` has the names of the bending equations. cos φ is 1 if the part runs outwards."""

    results: dict[str, sp.Expr]
    step: Step

    def at_edge(self) -> dict[sp.Symbol, sp.Expr]:
        """Return u, χ, the thrust H and, under the key m, the meridional moment."""
        return {
            u: self.results["radial_displacement"],
            chi: self.results["rotation"],
            H: r * cos_phi * self.results["meridional_force"],
            m: self.results["meridional_moment"],
        }


@cache
def flat_state() -> FlatState:
    loaded = load * r**3 / 16 + force * r * sp.log(r / outer) / 2
    unloaded = M_even * r / (1 + nu) - M_hole * inner**2 / ((1 - nu) * r)
    rotation = (loaded - cos_phi * unloaded) / ell**2
    radial = N_even * (1 - nu) * r - N_hole * (1 + nu) * inner**2 / r
    terms = sp.Add.make_args(sp.expand(rotation, log=False))
    rise = sp.Add(*(sp.integrate(term, r) for term in terms))

    def with_poisson(first: sp.Expr, second: sp.Expr) -> sp.Expr:
        return first + nu * second

    strains, turns = (radial.diff(r), radial / r), (rotation.diff(r), rotation / r)
    forms = {
        "radial_displacement": radial,
        "rotation": rotation,
        "deflection": rise - rise.xreplace({r: outer}),
        "meridional_force": with_poisson(*strains) / (1 - nu**2),
        "hoop_force": with_poisson(*strains[::-1]) / (1 - nu**2),
        "meridional_moment": -cos_phi * ell**2 * with_poisson(*turns),
        "hoop_moment": -cos_phi * ell**2 * with_poisson(*turns[::-1]),
        "shear_force": -(load * r / 2 + force / r),
    }
    results = {name: _by_cause(form) for name, form in forms.items()}
    for direction in (1, -1):
        _confirm(results, direction)
    step = Step(
        "A flat part between the radii a and b solves these equations exactly, with φ = 0 or π. "
        "p is its upward load per area, and F what its edges add to the shear. A disc has only "
        "M_0 and N_0.",
        *(
            (sp.Symbol(symbol), results[name].xreplace({cos_phi: 1}))
            for symbol, name in (("M_s", "meridional_moment"), ("N_s", "meridional_force"))
        ),
    )
    return FlatState(results, step)


def _by_cause(form: sp.Expr) -> sp.Expr:
    """Return it as a sum with one short term for each load and each constant."""
    plain = sp.expand(form, log=False).xreplace({cos_phi**2: 1})
    return sp.Add(*(x * sp.factor(plain.diff(x)) for x in (load, force, *CONSTANTS)))


def _confirm(results: dict[str, sp.Expr], direction: int) -> None:
    own = {name: form.xreplace({cos_phi: direction}) for name, form in results.items()}
    state = {
        u: own["radial_displacement"],
        v: own["deflection"],
        chi: own["rotation"],
        H: direction * r * own["meridional_force"],
        V: direction * r * own["shear_force"],
        m: -r * own["meridional_moment"],
    }
    plate = {theory.phi: sp.acos(direction), theory.C: 1 / (1 - nu**2), theory.D: ell**2}
    plate |= {theory.p_r: sp.S.Zero, theory.p_z: load}
    equations = theory.bending_equations()
    slopes = sp.Matrix([direction * state[y].diff(r) for y in theory.STATE])
    confirm("a flat part is in this state", slopes - equations.slopes.xreplace(plate | state))
    derived = {name: own[name] - x for name, x in equations.results.items() if name in own}
    confirm("it has these results", *(x.xreplace(plate | state) for x in derived.values()))
