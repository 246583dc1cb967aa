"""A cantilever under uniform load, propped by a spring at its tip."""

from collections.abc import Iterator
from types import ModuleType

import numpy as np
import skfem
import sympy as sp

from closedform import Argument, Check, Evidence, Formula, Step


def derive() -> Formula:
    x, q = sp.symbols("x q", real=True)
    L, EI = sp.symbols("L EI", positive=True)
    k = sp.Symbol("k", nonnegative=True)
    w = sp.Function("w")(x)

    equation = sp.Eq(EI * w.diff(x, 4), q)
    general = sp.dsolve(equation).rhs
    conditions = [
        general.subs(x, 0),  # the clamp
        general.diff(x).subs(x, 0),
        general.diff(x, 2).subs(x, L),  # no moment at the tip
        (EI * general.diff(x, 3) - k * general).subs(x, L),  # the spring takes the shear
    ]
    deflection = sp.factor(general.subs(sp.solve(conditions, sp.symbols("C1:5"))))

    return Formula(
        "deflection",
        deflection,
        [
            Argument(x, "distance from the clamp", "m", at_least=0, at_most=L),
            Argument(L, "length", "m"),
            Argument(EI, "bending stiffness", "N m^2"),
            Argument(k, "stiffness of the spring", "N/m"),
            Argument(q, "load per length", "N/m"),
        ],
        meaning="deflection along the load",
        unit="m",
        evidence=Evidence.symbolic(),
        scale=q * L**2 * x**2 / EI,
        steps=[Step("The beam's equation has four constants to fit.", equation, (w, general))],
    )


def verify(functions: ModuleType) -> Iterator[Check]:
    L, EI, k, q = 3.0, 2.1e6, 4e5, 1.2e4
    nodes = np.linspace(0, L, 7)
    basis = skfem.Basis(skfem.MeshLine(nodes), skfem.ElementLineHermite())
    bending = skfem.BilinearForm(lambda u, v, _: EI * u.hess[0, 0] * v.hess[0, 0])
    stiffness = bending.assemble(basis).toarray()
    load = skfem.LinearForm(lambda v, _: q * v).assemble(basis)
    tip = basis.nodal_dofs[0, -1]
    stiffness[tip, tip] += k
    free = np.linalg.solve(stiffness[2:, 2:], load[2:])  # the first node is clamped

    yield Check(
        "deflection",
        {"x": nodes[1:], "L": L, "EI": EI, "k": k, "q": q},
        expected=free[0::2],
        tolerance=1e-9,
        reason="Hermite elements are exact at the nodes, so only round-off remains",
        model="Hermite beam elements",
        finite_elements=True,
    )
