"""What the report says of how a truss's formulas were found."""

from collections.abc import Iterator

import sympy as sp

from ..records.formula import Step
from ..skeleton.chain import RedundantChain
from ..skeleton.force_method import ForceMethod
from ..skeleton.induction import Induction
from ..skeleton.notation import Notation
from ..skeleton.space import EA
from .motion import velocity_steps


def steps(method: ForceMethod) -> Iterator[Step]:
    notation, induction, truss = method.mohr.notation, method.mohr.induction, method.mohr.truss
    j, k, b = sp.symbols("j k b", integer=True)
    q, r, F, l, s, f, e, X, delta = map(
        sp.IndexedBase, ("q", "r", "F", "l", "s", "k", "e", "X", "delta")
    )
    yield Step(
        "The unknown of a bar is its force density q, force over length, so the equilibrium of a "
        "joint j at r under the load F holds no roots. The sum runs over the J joints that bars "
        "tie to it. These equations are solved exactly, with the lengths as symbols"
        + (", for successive n." if truss.is_family else ".")
        + " Half of a bar's weight acts at each of its ends."
        * any(map(truss.weights, truss.loads)),
        (sp.Sum(q[j, k] * (r[j] - r[k]), (k, 1, sp.Symbol("J"))), F[j]),
    )
    summary = list(fitting_steps(induction)) if isinstance(induction, Induction) else []
    if isinstance(induction, Induction):
        yield from _mechanisms(notation, induction)
    is_strained = any(map(truss.strains, truss.loads))
    work = q[b] * s[b] * l[b] ** 3 / (f[b] * EA) + int(is_strained) * s[b] * e[b] * l[b] ** 2
    yield Step(
        "A displacement is the Maxwell-Mohr sum over the M bars, in which s is the density under "
        "a unit force along it, l the length and k the factor on the stiffness. Bars of one "
        "length and factor are summed together, which leaves one coefficient for each such class."
        + " e is the free strain." * is_strained
        + " A spring adds the product of its two forces over its stiffness." * bool(truss.springs)
        + " The work of the unit force's reactions on a support's move is taken off."
        * any(truss.moves.values()),
        (sp.Symbol("Delta"), sp.Sum(work, (b, 1, sp.Symbol("M")))),
    )
    if is_chain := isinstance(method.released, RedundantChain):
        yield from method.released.steps()
    if count := len(method.states):
        opening = f"The degree of redundancy is {count}."
        if is_chain:
            opening = f"Beside those, {count} of the redundants reach along the whole truss."
        choice = (
            "The shortest states of self-stress are each cut at one bar or support."
            if induction.solver.plan and not is_chain
            else "The file's last springs and supports, then bars, that can be spared are released."
        )
        yield Step(
            f"{opening} {choice} Their reactions or densities X close the gaps, and each gap is a "
            "Maxwell-Mohr sum.",
            (sp.Sum(delta[j, k] * X[k], (k, 1, count)) + delta[j, sp.Symbol("P")], 0),
        )
    for load, routine in method.routines.items():
        yield Step(
            f"Under the load case {load.name}, {routine.name} eliminates these equations. Its "
            "results, counted from 0, are the redundants and by how much they amplify rounding.",
            *routine.where.items(),
        )
    yield from summary


def _mechanisms(notation: Notation, induction: Induction) -> Iterator[Step]:
    for condition in notation.rigidity:
        yield Step(f"By the exact rank of these equations, {condition.rule}. Those n are refused.")
        yield from velocity_steps(notation, induction)


def fitting_steps(induction: Induction) -> Iterator[Step]:
    fitted = max(fit.last_fitted for fit in induction.accepted)
    farthest = max(fit.farthest for fit in induction.accepted)
    yield Step(
        "Each coefficient and each density is then a sequence, to which a formula is fitted. None "
        f"was fitted on more than n = {induction.truss.n_min} .. {fitted}, and each equals all of "
        "its terms exactly. It was accepted once it had also predicted, exactly, the next eight "
        f"or more and far terms up to n = {farthest}."
    )
    for name, last in (("n", induction.n_max), ("m", induction.m_max)):
        if last:
            text = f"The file's pattern changes later, so the range ends at {name} = {last}."
            yield Step((name == "n" and induction.regularity.reason) or text)
