"""Bending moments that heating one rod locks into a frame, by the method of loop resultants."""

from dataclasses import dataclass

import sympy as sp

from ..records.formula import Argument, Derivation, Evidence, Formula, Step
from ..records.symbols import with_symbols

a, h, d, EI = sp.symbols("a h d EI", positive=True)
rod, heated = sp.symbols("rod heated", integer=True, positive=True)
s = sp.Symbol("s", nonnegative=True)
strain, curvature = sp.symbols("epsilon kappa", real=True)

JOINTS = {"A": (0, 0), "B": (a, 0), "C": (a, h), "D": (0, h), "P": (-a, 0), "Q": (-a, h)}


@dataclass(frozen=True)
class Frame:
    """Rods by their joints, with * after a hinged end, and loops by the joints that they visit.

    Where a loop's side is no rod, it runs through the rigid ground.
    """

    name: str
    meaning: str
    rods: str
    loops: str


FRAMES = [
    Frame("triangle", "a triangle with one rigid corner", "A*D DB* B*A*", "ADB"),
    Frame("tied_portal", "a pinned portal with a tie", "A*B* B*C CD DA*", "ABCD"),
    Frame("fixed_portal", "a portal with clamped feet", "AD DC CB", "ADCB"),
    Frame("two_triangles", "two triangles on one post", "P*A* A*B* B*D DP* A*D", "PAD ABD"),
    Frame("braced_portal", "a portal with a raking strut", "P*D DC CB* B*A* A*P* DA*", "PAD ABCD"),
    Frame("two_bays", "a frame of two bays", "P*Q* Q*D DC CB* B*A* AP* DA", "PADQ ABCD"),
]


@dataclass(frozen=True)
class RodForces:
    """A rod's length, its axial force, and its bending moment at the fraction s of its length."""

    length: sp.Expr
    axial: sp.Expr
    moment: sp.Expr


def carried(name: str, resultants: dict[str, sp.Matrix]) -> RodForces:
    """Return what the resultants of the loops that pass through a rod cause in it."""
    first, second = list(name.replace("*", ""))
    total = sp.zeros(3, 1)
    for loop, resultant in resultants.items():
        closed = loop + loop[0]
        total += ((first + second in closed) - (second + first in closed)) * resultant
    force_x, force_y, couple = total
    start = sp.Matrix(JOINTS[first])
    span = sp.Matrix(JOINTS[second]) - start
    x, y = start + s * span
    length = span.norm().subs(sp.sqrt(a**2 + h**2), d)
    axial = (force_x * span[0] + force_y * span[1]) / length
    return RodForces(length, axial, couple - x * force_y + y * force_x)


def self_stress(frame: Frame) -> tuple[list[sp.Symbol], list[RodForces]]:
    """Return the redundant end moments, and the forces in every rod in terms of them."""
    resultants = {loop: sp.Matrix(sp.symbols(f"F_{loop}:3")) for loop in frame.loops.split()}
    unknowns = [unknown for resultant in resultants.values() for unknown in resultant]
    names = frame.rods.split()
    rods = [carried(name, resultants) for name in names]
    hinges: list[sp.Expr] = []
    rigid_ends: list[sp.Expr] = []
    for name, forces in zip(names, rods, strict=True):
        for end, hinged in enumerate([name[1] == "*", name[-1] == "*"]):
            (hinges if hinged else rigid_ends).append(forces.moment.subs(s, end))

    # Each rigid end whose moment does not follow from those before it is a redundant.
    matrix, _ = sp.linear_eq_to_matrix(hinges + rigid_ends, unknowns)
    chosen = [rigid_ends[i - len(hinges)] for i in matrix.T.rref()[1] if i >= len(hinges)]
    redundants = list(sp.symbols(f"X1:{len(chosen) + 1}", real=True))
    definitions = [moment - X for moment, X in zip(chosen, redundants, strict=True)]
    solution = sp.solve(hinges + definitions, unknowns)
    return redundants, [
        RodForces(r.length, sp.expand(r.axial.subs(solution)), sp.expand(r.moment.subs(solution)))
        for r in rods
    ]


def by_number(number: sp.Symbol, values: list[sp.Expr]) -> sp.Expr:
    branches = [(value, sp.Eq(number, i)) for i, value in enumerate(values[:-1], start=1)]
    return sp.Piecewise(*branches, (values[-1], True))


def along(forces: RodForces, integrand: sp.Expr) -> sp.Expr:
    return sp.expand(forces.length * sp.Poly(integrand, s).integrate().eval(1))


def frame_moment(frame: Frame) -> Formula:
    redundants, rods = self_stress(frame)
    energy = sum(along(forces, forces.moment**2 / 2) for forces in rods)
    flexibility = sp.hessian(energy, redundants)
    work = [along(forces, forces.moment * curvature + forces.axial * strain) for forces in rods]
    gaps = sp.Matrix(sp.symbols(f"delta1:{len(redundants) + 1}", real=True))
    closing = -EI * flexibility.adjugate() * gaps / flexibility.det()

    where = {d: sp.sqrt(a**2 + h**2)} if flexibility.has(d) else {}
    for gap, X in zip(gaps, redundants, strict=True):
        where[gap] = by_number(heated, [term.diff(X) for term in work])
    where.update(zip(redundants, closing.applyfunc(sp.factor), strict=True))
    names = ", ".join(f"{i} {name}" for i, name in enumerate(frame.rods.split(), start=1))
    return Formula(
        f"{frame.name}_moment",
        by_number(rod, [sp.collect(forces.moment, redundants, sp.factor) for forces in rods]),
        [
            Argument(rod, "number of the rod in which the moment is wanted", at_most=len(rods)),
            Argument(s, "fraction of its length, from its first joint", at_most=1),
            Argument(heated, "number of the heated rod", at_most=len(rods)),
            Argument(strain, "its free strain: expansion coefficient times mean heating"),
            Argument(
                curvature,
                "its free curvature: expansion coefficient times the temperature of the right "
                "face less that of the left, over the depth",
                "1/m",
            ),
            Argument(a, "width of a bay", "m"),
            Argument(h, "height of the frame", "m"),
            Argument(EI, "bending stiffness of every rod", "N m^2"),
        ],
        meaning=f"bending moment in {frame.meaning} (rods {names}; * is a hinged end), positive "
        "where it stretches the right face, seen from the rod's first joint",
        unit="N m",
        evidence=Evidence.symbolic(),
        where=where,
        steps=[
            Step("The redundants have this flexibility, times EI.", (sp.Symbol("f"), flexibility))
        ],
        scale=EI * (abs(curvature) + abs(strain) * (a / h**2 + h / a**2)),
    )


@with_symbols({"*_moment": "M"})
def derive() -> Derivation:
    x, y, F_x, F_y, M_0, L, X = sp.symbols("x y F_x F_y M_0 L X")
    M, N = sp.symbols("M N")
    steps = [
        Step(
            "With no load, each closed loop carries one constant force and couple all the way "
            "round, and a rod carries the sum over its loops. At the point (x, y) a loop's "
            "resultant gives this moment.",
            (M, M_0 - x * F_y + y * F_x),
        ),
        Step(
            "The moment is zero at every hinge. What freedom is left is expressed by as many "
            "end moments X, the redundants."
        ),
        Step(
            "Heating a rod of length L opens a gap at each redundant, by virtual work.",
            (
                sp.Symbol("delta"),
                L
                * sp.Integral(
                    curvature * sp.Derivative(M, X) + strain * sp.Derivative(N, X), (s, 0, 1)
                ),
            ),
        ),
        Step(
            "Bending closes the gaps. The flexibility matrix f holds the second derivatives, "
            "with respect to the redundants, of the integral of M^2/2 over all rods.",
            (sp.Symbol("f") * X / EI + sp.Symbol("delta"), 0),
        ),
    ]
    return Derivation(
        "thermal_frame",
        [frame_moment(frame) for frame in FRAMES],
        title="Thermal moments in frames",
        summary="The bending moments that heating one rod causes in six statically indeterminate "
        "frames; add the results for several heated rods. The joints are A (0, 0), B (a, 0), "
        "C (a, h), D (0, h), P (-a, 0) and Q (-a, h). The rods are slender: the strain from axial "
        "and shear force is neglected. Only the fixed portal is restrained by its supports.",
        steps=steps,
        source="Lalin, Lalina, Ngo and Le, Building and Reconstruction, 2024",
    )
