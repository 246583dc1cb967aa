"""First-order stress in a rectangular column under an eccentric force and a lateral load."""

import sympy as sp

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Position, Step
from ..records.symbols import with_symbols

b, h, L, R = sp.symbols("b h L R", positive=True)
x, y, x0, y0, F, M, e = sp.symbols("x y x0 y0 F M e", real=True)
sigma = sp.Symbol("sigma")

SECTION = [
    Argument(b, "width of the section, along x", "m"),
    Argument(h, "its depth, along y", "m"),
]
POSITION = [
    Argument(x0, "x of the force, from the centroid", "m"),
    Argument(y0, "y of the force, from the centroid", "m"),
]
MOMENT = Argument(
    M, "moment of the lateral load, positive if it compresses x > 0", "N m", default=0
)

# Towards the edge of the kern the capacity in tension has a pole, and rounding errors grow.
KERN_MARGIN = sp.Rational(1, 1000)


def plane_stress() -> tuple[sp.Expr, Step]:
    constants = sp.symbols("c:3")
    plane = constants[0] + constants[1] * x + constants[2] * y
    resultants = [(1, -F), (x, -F * x0 - M), (y, -F * y0)]
    balance = [
        (sp.Integral(plane * arm, (x, -b / 2, b / 2), (y, -h / 2, h / 2)), load)
        for arm, load in resultants
    ]
    solution = sp.solve([integral.doit() - load for integral, load in balance], constants)
    step = Step(
        "Sections stay plane, so the stress is linear. It balances the force and its moments.",
        *balance,
    )
    return plane.subs({c: sp.factor(value) for c, value in solution.items()}), step


def lateral_moment() -> Formula:
    s, u = sp.symbols("s u", nonnegative=True)
    q_top, q_base = sp.symbols("q_top q_base", real=True)
    moment = sp.Integral((q_top + (q_base - q_top) * u / L) * (s - u), (u, 0, s))
    return Formula(
        "lateral_moment",
        sp.collect(sp.expand(moment.doit()), [q_top, q_base], sp.factor),
        [
            Position(s, "distance of the section below the free top", "m", at_most=L),
            Argument(L, "height of the column", "m"),
            Argument(q_top, "lateral load along x at the top", "N/m"),
            Argument(q_base, "lateral load along x at the base", "N/m"),
        ],
        meaning="moment M of a linearly varying lateral load on a free-standing column",
        unit="N m",
        evidence=Evidence.symbolic(),
        steps=[Step("The load above the section has this moment about it.", (M, moment))],
        scale=s**2 * (abs(q_top) + abs(q_base) * s / L),
    )


def neutral_intercept(stress: sp.Expr) -> Formula:
    (intercept,) = sp.solve(stress.subs({y: 0, M: 0, x0: e}), x)
    return Formula(
        "neutral_intercept",
        intercept,
        [
            Argument(e, "eccentricity along the axis: x0 + M/F, or y0", "m"),
            Argument(b, "size of the section along that axis: b, or h", "m"),
        ],
        meaning="coordinate at which the neutral line cuts the x or the y axis",
        unit="m",
        evidence=Evidence.symbolic(),
        conditions=[
            Condition(abs(e) > 0, e, "without eccentricity the neutral line never cuts the axis")
        ],
    )


def kern_ratio(stress: sp.Expr) -> Formula:
    far_corner = {x: -b / 2, y: -h / 2, x0: abs(x0), y0: abs(y0), M: 0}
    uniform = stress.subs({x: 0, y: 0})
    return Formula(
        "kern_ratio",
        sp.expand(1 - stress.subs(far_corner, simultaneous=True) / uniform),
        [*POSITION, *SECTION],
        meaning="below 1 while the force is in the kern, so that no part of the section is in "
        "tension; with a lateral load, pass x0 + M/F for x0",
        evidence=Evidence.symbolic(),
        steps=[Step("This is the bending stress at a corner over the mean stress.")],
    )


def capacity(stress: sp.Expr, sense: int) -> Formula:
    """Return the force at which the stress of one sign first reaches R at a corner."""
    right, left = sp.symbols("f_right f_left", real=True)
    kind = "tension" if sense > 0 else "compression"
    strength = R * b * h
    where, reserves = {}, {}
    for name, side in [(right, 1), (left, -1)]:
        corner = sense * stress.subs({x: side * b / 2, y: -sense * h / 2}).subs(y0, abs(y0))
        where[name] = sp.expand(corner.diff(F) * b * h)
        reserves[name] = sp.expand((R - corner.subs(F, 0)) * b * h)
    bending = abs(M * stress.diff(M).subs(x, b / 2))
    conditions = [Condition(bending < R, M, "the lateral load alone brings the stress to R")]
    worst = sp.Max(right, left)
    if sense > 0:
        rule = "the force is in the kern, or within 0.1 % of it, so tension sets no limit"
        conditions.append(Condition(worst > KERN_MARGIN, x0, rule))
    return Formula(
        f"{kind}_capacity",
        1 / sp.Max(*(name / reserve for name, reserve in reserves.items())),
        [Argument(R, f"design strength in {kind}, positive", "Pa"), *POSITION, *SECTION, MOMENT],
        meaning=f"force F at which the greatest {kind} reaches R, with M held fixed",
        unit="N",
        evidence=Evidence.symbolic(),
        where=where,
        conditions=conditions,
        steps=[
            Step(
                f"On each of the sides x = b/2 and x = -b/2, F adds f F/(b h) to the {kind} at "
                "the worse corner. The side that first uses up what M leaves of R governs."
            )
        ],
        scale=strength / worst,
    )


@with_symbols({"stress": "sigma", "lateral_moment": "M", "*_capacity": "N"})
def derive() -> Derivation:
    stress, equilibrium = plane_stress()
    point = [
        Position(x, "x of the point, from the centroid", "m", at_least=-b / 2, at_most=b / 2),
        Position(y, "y of the point, from the centroid", "m", at_least=-h / 2, at_most=h / 2),
    ]
    formulas = [
        Formula(
            "stress",
            stress,
            [
                *point,
                Argument(F, "force, positive in compression", "N"),
                *POSITION,
                *SECTION,
                MOMENT,
            ],
            meaning="normal stress, positive in tension",
            unit="Pa",
            evidence=Evidence.symbolic(),
            scale=(abs(F) * (1 + abs(x0) / b + abs(y0) / h) + abs(M) / b) / (b * h),
        ),
        lateral_moment(),
        neutral_intercept(stress),
        kern_ratio(stress),
        capacity(stress, -1),
        capacity(stress, 1),
    ]
    return Derivation(
        "eccentric_column",
        formulas,
        title="Eccentrically loaded column",
        summary="Stress, neutral line, kern and capacity of a stocky, uncracked rectangular "
        "column. The theory is of first order: deflection adds no eccentricity, and buckling is "
        "not checked. For a gently tapered column, pass b and h at the level in question. The "
        "capacity is the lesser of the two in compression and in tension.",
        steps=[equilibrium, Step("That fixes the three constants.", (sigma, stress))],
        source="Bakushev and Korovushkina; Bakushev and Mirzakhanov; Current Problems of "
        "Mechanics in Modern Construction, Penza, 2024",
    )
