"""What the report says of a frame: its handbook table, and how its formulas were found."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ...evaluation.terms import needed_definitions
from ...problems.frame.description import S
from ..algebra.shortening import length, replaced
from ..records.formula import Formula, Step
from ..skeleton.force_method import ForceMethod
from ..skeleton.induction import Induction
from ..truss.steps import fitting_steps
from .cases import LoadCase
from .chain import FrameChain
from .lowering import Lowering
from .notation import Notation
from .single import OneFrame
from .symmetry import State

_LONGEST = 45  # signs of an entry of the table
_MOST_CASES, _MOST_MEMBERS, _MOST_EQUATIONS = 6, 8, 24


def mohr_step() -> Step:
    M, N, Q, m, n, q, EI, EA, GA, l, s = sp.symbols("M N Q m n q EI EA GA l s")
    return Step(
        "A displacement, or the gap at a release, is Mohr's integral over the members, in which "
        "m, n and q are the forces of a unit load along it. A member with no EA does not stretch, "
        "and one with no GA does not shear. Springs, heat and supports that move add their work.",
        (sp.Symbol("delta"), sp.Integral(M * m / EI + N * n / EA + Q * q / GA, (s, 0, l))),
    )


def method_steps(solver: OneFrame) -> Iterator[Step]:
    yield Step(
        "The unknowns of a member are its end moments and the force along its chord. With them, "
        "the equilibrium of the joints is solved exactly. "
        + (
            f"The degree of redundancy is {len(solver.states)}."
            if solver.states
            else "It is statically determinate."
        )
    )
    yield mohr_step()
    if not solver.states:
        return
    releases = "; ".join(f"X_{j} {_release(solver, x)}" for j, x in enumerate(solver.states, 1))
    yield Step(f"The redundants are: {releases}.")
    j, k = sp.symbols("j k", integer=True)
    delta, X = sp.IndexedBase("delta"), sp.IndexedBase("X")
    entries = [
        (sp.Symbol(rf"\delta_{{{a + 1},{b + 1}}}"), value)
        for block in solver.equations.blocks
        for a in block
        for b in block
        if a <= b and (value := solver.equations.flexibility(a, b)) != 0
    ]
    yield Step(
        "They close the gaps. The flexibilities are given as multiples of f_0, and those that are "
        "not shown are zero or follow by symmetry."
        if len(entries) <= _MOST_EQUATIONS
        else "They close the gaps. The formulas give the flexibilities as multiples of f_0.",
        (sp.Sum(delta[j, k] * X[k], (k, 1, len(solver.states))) + delta[j, sp.Symbol("P")], 0),
        (sp.Symbol("f_0"), solver.ratios.reference),
        *entries * (len(entries) <= _MOST_EQUATIONS),
    )
    if solver.idle:
        names = ", ".join(f"X_{j + 1}" for j in solver.idle)
        yield Step(
            f"Members that do not stretch leave {names} open. The axial forces and reactions are "
            "the limit for one large EA in all of those members."
        )


def _release(solver: OneFrame, state: State) -> str:
    if state.cut in solver.owners:
        m, action = solver.owners[state.cut]
        member = solver.layout.members[m]
        name = " ".join([member.entry.bars.group, *map(str, member.indices)])
        what = {"from": "the moment at the start of", "to": "the moment at the end of"}
        text = f"{what.get(action, 'the force along the chord of')} {name}"
    else:
        point = list(solver.layout.skeleton.joints)[solver.joint_of(state.cut)]
        text = f"a reaction at {solver.layout.skeleton.text(point)}"
    parts = ["symmetric" if sign > 0 else "antisymmetric" for sign in state.parities]
    return text + f", in its {' and '.join(parts)} part" * bool(parts)


def handbook_table(
    solver: OneFrame, cases: Sequence[LoadCase], formulas: Sequence[Formula]
) -> Iterator[Step]:
    known, frame = {formula.name: formula for formula in formulas}, solver.frame
    shared: dict[sp.Symbol, sp.Expr] = {}
    for case in [x for x in cases if x.case not in frame.combinations][:_MOST_CASES]:
        rows = []
        for stem in frame.reactions:
            formula = known[f"{stem}_{case.case}"]
            rows.append((sp.Symbol(formula.symbol.split()[0]), formula.expression))
        if len(solver.members) <= _MOST_MEMBERS:
            rows += _moments(case)
        rows = [
            (x, y) for x, y in rows if y != 0 and length(y) <= _LONGEST and not y.has(sp.Piecewise)
        ]
        steps = needed_definitions(
            case.steps.where | solver.notation.steps.where, *(value for _, value in rows)
        )
        if rows and all(length(x) <= 2 * _LONGEST for x in steps.values()) and len(steps) <= 12:
            own = {x: value for x, value in steps.items() if shared.get(x) != value}
            shared |= {x: value for x, value in steps.items() if x in solver.notation.steps.where}
            yield Step(
                f'In the case "{case.case}". M has a member\'s name and its s.', *rows, *own.items()
            )


def _moments(case: LoadCase) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Yield the moments at the ends, and at a crest that lies between them in the file."""
    notation, seen = case.solver.notation, set()
    for member, sections in zip(case.layout.members, case.sections, strict=True):
        moment = sections.along["moment"]
        solved = needed_definitions(case.steps.where, *case.redundants.values())
        for symbol, value in reversed(needed_definitions(case.steps.where, moment).items()):
            if symbol not in notation.steps.where and symbol not in solved:
                moment = replaced(moment, {symbol: value})
        name = sp.Function("_".join(["M", member.entry.bars.group, *map(str, member.indices)]))
        places = [sp.S.Zero, sp.S.One, *sections.breaks]
        if (
            not moment.has(sp.Piecewise)
            and moment.is_polynomial(S)
            and moment != 0
            and sp.degree(moment, S) == 2
        ):
            curvature, slope, _ = sp.Poly(moment, S).all_coeffs()
            crest = case.best(-slope / (2 * curvature))
            is_closed = crest.free_symbols <= {*notation.frame.parameters, *notation.steps.where}
            places += [crest] * bool(
                is_closed and length(crest) <= _LONGEST / 3 and 0 < notation.number(crest) < 1
            )
        for end, place in enumerate(places):
            value = case.best(_at(moment, place, notation))
            if end > 1 or (member.joints[end], value) not in seen:
                yield name(place), value
            seen |= {(member.joints[end], value)} if end < 2 else set()


def _at(moment: sp.Expr, place: sp.Expr, notation: Notation) -> sp.Expr:
    def side(*cases: sp.Tuple) -> sp.Expr:
        (before, holds), (after, _) = cases
        return before if notation.number(holds.rhs - place) > 1e-40 else after

    return moment.replace(sp.Piecewise, side).xreplace({S: place})


def family_steps(lowering: Lowering, method: ForceMethod) -> Iterator[Step]:
    induction = method.mohr.induction
    yield Step(
        "The unknowns of a member are its axial force, the mean of its end moments and their "
        "difference. With them, the equilibrium of the joints is solved exactly for successive n, "
        "with the lengths as symbols. A load along a member goes to its joints, and opens gaps."
    )
    yield mohr_step()
    yield Step(
        "Flexibilities are given as multiples of f_0.",
        (sp.Symbol("f_0"), lowering.ratios.reference),
        *lowering.notation.steps.where.items(),
    )
    if isinstance(chain := method.released, FrameChain):
        for step in chain.steps():
            yield Step(
                step.text,
                *((x, y.xreplace(lowering.restored) if y else y) for x, y in step.equations),
            )
        yield Step(
            "Where the recurrence splits, each X is a polynomial in the number of its cell, plus "
            "constants K times powers of the ratios r that die away from the ends. The equations "
            "of the end cells give the constants. The n at which those cells meet are solved "
            "directly, and stand as cases of their own if they differ."
        )
    if count := len(method.states):
        yield Step(f"{count} of the redundants reach along the whole frame, and close their gaps.")
    assert isinstance(induction, Induction)
    yield from fitting_steps(induction)
