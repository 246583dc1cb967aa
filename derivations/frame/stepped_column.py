"""Sway stiffness of a stepped column, and the spring that stands for the roof."""

import sympy as sp

from ..records.formula import Argument, Derivation, Evidence, Formula, Step
from ..records.symbols import with_symbols

h1, EI1, EI2 = sp.symbols("h1 EI1 EI2", positive=True)
h2, s = sp.symbols("h2 s", nonnegative=True)
Q, M = sp.symbols("Q M", real=True)

COLUMN = [
    Argument(h1, "height of the lower piece, which is clamped at its base", "m"),
    Argument(h2, "height of the upper piece", "m"),
    Argument(EI1, "bending stiffness of the lower piece", "N m^2"),
    Argument(EI2, "bending stiffness of the upper piece", "N m^2"),
]


def roof_spring() -> Formula:
    r, alpha, C = sp.symbols("r alpha C", positive=True)
    sway = (Q / (r + C), alpha * Q / r)
    (spring,) = sp.solve(sp.Eq(*sway), C)
    return Formula(
        "roof_spring",
        sp.factor(spring),
        [
            Argument(r, "sway stiffness of the plane frame: the sum over its columns", "N/m"),
            Argument(alpha, "its sway in the building over its sway alone", at_most=1),
        ],
        meaning="stiffness of the spring at roof level that stands for the neighbouring frames",
        unit="N/m",
        evidence=Evidence.symbolic(),
        steps=[Step("A spring C beside the frame cuts its sway by the factor alpha.", sway)],
    )


@with_symbols({"*_stiffness": "k", "roof_spring": "k"})
def derive() -> Derivation:
    density = (Q * s + M) ** 2 / 2
    energy = sp.Integral(density / EI2, (s, 0, h2)) + sp.Integral(density / EI1, (s, h2, h1 + h2))
    sway, rotation = (sp.expand(energy.doit()).diff(load) for load in (Q, M))
    (guiding_moment,) = sp.solve(rotation, M)

    def stiffness(name: str, moment: sp.Expr, meaning: str, text: str) -> Formula:
        return Formula(
            name,
            sp.factor(Q / sway.subs(M, moment)),
            COLUMN,
            meaning=f"force per unit sway of a top that {meaning}",
            unit="N/m",
            evidence=Evidence.symbolic(),
            steps=[Step(text, (M, sp.factor(moment)))],
        )

    formulas = [
        stiffness("free_stiffness", sp.S.Zero, "is free to rotate", "A free top has no moment."),
        stiffness(
            "guided_stiffness",
            guiding_moment,
            "is held against rotation",
            "The guide applies the moment that makes the rotation zero.",
        ),
        roof_spring(),
    ]
    step = Step(
        "A force Q and a moment M at the top store this energy, s being the distance below the "
        "top. By Castigliano's theorem its derivatives are the sway and the rotation there.",
        (sp.Symbol("U"), energy),
    )
    return Derivation(
        "stepped_column",
        formulas,
        title="Stepped column of a mill building",
        summary="The sway stiffness of a column in two pieces, under a pinned or a rigid roof "
        "girder, and the spring by which the roof lets neighbouring frames share a load. Only "
        "bending counts: shear and the softening by axial force are left out.",
        steps=[step],
        source="Zernov, Zaitsev, Ikromzoda and Davlatov, Current Problems of Mechanics in Modern "
        "Construction, Penza, 2024",
    )
