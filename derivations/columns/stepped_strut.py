"""Buckling of a pinned strut whose two end pieces differ from its middle."""

import sympy as sp

from ..records.formula import Argument, Derivation, Evidence, Formula, Root, Step
from ..records.symbols import with_symbols

alpha = sp.Symbol("alpha", nonnegative=True)
beta, k, l, EI = sp.symbols("beta k l EI", positive=True)
xi = sp.Symbol("xi", real=True)
w = sp.Function("w")

SHAPE = [
    Argument(alpha, "length of each end piece over l", at_most=sp.S.Half),
    Argument(beta, "bending stiffness of the end pieces over that of the middle"),
]


def buckled_shape(stiffness: sp.Expr, conditions: dict[sp.Expr, int]) -> sp.Expr:
    return sp.dsolve(stiffness * w(xi).diff(xi, 2) + k**2 * w(xi), ics=conditions).rhs


@with_symbols({"critical_load": "P_cr"})
def derive() -> Derivation:
    slope = w(xi).diff(xi).subs(xi, 0)
    end = buckled_shape(beta, {w(0): 0, slope: 1})
    middle = buckled_shape(sp.S.One, {w(0): 1, slope: 0})

    # The middle's coordinate runs from midspan towards the step, against that of the end piece.
    half_middle = sp.S.Half - alpha
    from_end = (end.diff(xi) / end / k).subs(xi, alpha)
    from_middle = sp.trigsimp(-middle.diff(xi) / middle / k).subs(xi, half_middle)
    (middle_phase,) = from_middle.args  # the angle of a tangent
    mismatch = middle_phase - sp.atan2(*sp.fraction(from_end))

    # At this k one piece alone holds more than a quarter wave, and neither holds half of one.
    past_first = 2 / sp.Max(alpha / sp.sqrt(beta), half_middle)
    first, bound = sp.symbols("k_1 k_b", positive=True)
    where = {bound: past_first, first: Root(mismatch, k, 0, bound)}
    evidence = Evidence.numerical("bracketed root of the derived stability equation")

    (euler,) = sp.solve(mismatch.subs(alpha, 0), k)
    middle_length = sp.Symbol("mu", nonnegative=True)
    formulas = [
        Formula(
            "critical_load",
            first**2 * EI / l**2,
            [
                *SHAPE,
                Argument(l, "length between the pins", "m"),
                Argument(EI, "bending stiffness of the middle piece", "N m^2"),
            ],
            meaning="lowest buckling load",
            unit="N",
            where=where,
            evidence=evidence,
        ),
        Formula(
            "volume_ratio",
            (2 * alpha * beta + middle_length) * euler**2 / first**2,
            SHAPE,
            meaning="volume over that of the uniform strut with the same buckling load",
            where={**where, middle_length: 2 * half_middle},
            evidence=evidence,
            steps=[
                Step(
                    "In thin tubes of one diameter the area is proportional to the second "
                    "moment, so each piece's volume is proportional to its stiffness times its "
                    "length. The uniform strut is the case alpha = 0."
                )
            ],
        ),
    ]
    steps = [
        Step(
            "With P = k^2 EI/l^2 and distances in units of l, the bending moment P w gives one "
            "equation for an end piece, and the same with beta = 1 for the middle.",
            (beta * w(xi).diff(xi, 2) + k**2 * w(xi), 0),
        ),
        Step(
            "The end piece starts from zero at the pin. The lowest mode has no node and so is "
            "symmetric: the middle piece starts level at midspan.",
            (sp.Symbol("w_end"), end),
            (sp.Symbol("w_middle"), middle),
        ),
        Step(
            "At the step both have the same ratio of slope to deflection.", (from_end, from_middle)
        ),
        Step(
            "Written in angles, the equation has no poles. Its left side rises steadily from "
            "-pi/2 at k = 0, so the one root in the bracket is the lowest mode.",
            (mismatch, 0),
        ),
    ]
    return Derivation(
        "stepped_strut",
        formulas,
        title="Stepped strut",
        summary="The elastic buckling load of a straight strut, pinned at both ends, with two "
        "equal end pieces of another stiffness, and the material that lighter ends save.",
        steps=steps,
        highlights=[
            Step(
                "Euler's load, of a strut that is uniform. The calculator gives it for beta = 1.",
                (sp.Symbol("P_E"), euler**2 * EI / l**2),
            )
        ],
        source="Semenov, Poryvaev, Shamilova and Semenov, Building and Reconstruction, 2018",
    )
