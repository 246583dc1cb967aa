"""How an axial force is shared between the parts of a bar."""

import sympy as sp

from ..records.formula import Argument, Derivation, Evidence, Formula, Step
from ..records.symbols import with_symbols

F, x1, x2, N1, N2 = sp.symbols("F x1 x2 N1 N2", real=True)
EA1, f1, f2 = sp.symbols("EA1 f1 f2", positive=True)
EA2 = sp.Symbol("EA2", nonnegative=True)

FORCE = Argument(F, "axial force on the whole bar, positive in tension", "N")
BALANCE = sp.Eq(N1 + N2, F)


def bonded() -> list[Formula]:
    strain, x = sp.symbols("varepsilon x", real=True)
    hooke = [sp.Eq(N1, EA1 * strain), sp.Eq(N2, EA2 * strain)]
    forces = sp.solve([BALANCE, *hooke], [N1, N2, strain])
    moment = N1 * (x1 - x) + N2 * (x2 - x)
    (position,) = sp.solve(moment.subs(forces), x)
    first = Argument(EA1, "axial stiffness of part 1", "N")
    rest = Argument(EA2, "sum of the axial stiffnesses of the other parts at this section", "N")
    return [
        Formula(
            "bonded_force",
            forces[N1],
            [FORCE, first, rest],
            meaning="force in part 1, where the parts are bonded along their length",
            unit="N",
            evidence=Evidence.symbolic(),
            steps=[
                Step(
                    "Bonded parts have the same strain at each section. Any number of other "
                    "parts therefore act as one whose stiffness EA2 is the sum of theirs.",
                    *hooke,
                )
            ],
        ),
        Formula(
            "resultant_position",
            position,
            [
                first,
                Argument(x1, "coordinate of the centroid of part 1", "m"),
                rest,
                Argument(x2, "coordinate of the resultant of the other parts", "m"),
            ],
            meaning="where F must act on a bonded bar to stretch it without bending",
            unit="m",
            evidence=Evidence.symbolic(),
            steps=[
                Step(
                    "The parts' forces have no moment about the resultant. For more parts, add "
                    "one at a time: pass the last result as x2 and the sum so far as EA2.",
                    (moment, 0),
                )
            ],
            scale=abs(x1) + abs(x2),
        ),
    ]


def tied() -> list[Formula]:
    elongation = sp.Symbol("Delta", real=True)
    hooke = [sp.Eq(elongation, f1 * N1), sp.Eq(elongation, f2 * N2)]
    solution = sp.solve([BALANCE, *hooke], [N1, N2, elongation])
    arguments = [
        FORCE,
        Argument(f1, "flexibility of branch 1: the sum of l/EA over its pieces", "m/N"),
        Argument(f2, "flexibility of branch 2, likewise", "m/N"),
    ]
    step = Step(
        "Branches that are tied at their ends only have the same elongation. One force runs "
        "through all the pieces of a branch, so their flexibilities l/EA add.",
        *hooke,
    )
    return [
        Formula(
            "tied_force",
            solution[N1],
            arguments,
            meaning="force in branch 1 of two that are joined at their ends only",
            unit="N",
            evidence=Evidence.symbolic(),
            steps=[step],
        ),
        Formula(
            "tied_elongation",
            solution[elongation],
            arguments,
            meaning="elongation of the two tied branches; with F = 1, their joint flexibility",
            unit="m",
            evidence=Evidence.symbolic(),
        ),
    ]


@with_symbols({"*_force": "N", "*_elongation": "Delta"})
def derive() -> Derivation:
    return Derivation(
        "composite_bar",
        [*bonded(), *tied()],
        title="Composite bar",
        summary="The shares of an axial force in elastic parts that lie side by side and stay "
        "straight, and the position of their resultant. Parts that are bonded all along and "
        "parts that are tied at their ends share the force differently once their stiffness "
        "varies along the bar.",
        steps=[Step("At every section the parts together carry the force.", BALANCE)],
        source="Bakushev and Sheremetyeva; Bakushev; Current Problems of Mechanics in Modern "
        "Construction, Penza, 2024",
    )
