"""Derives every output of a family. One with no closed form does not cost the others."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.truss import Truss
from ..formula import Derivation, Formula, Step
from ..progress import announce
from .asymptotics import leading_terms, span
from .depth import best_depths
from .force_method import ForceMethod
from .frequency import Bounds
from .induction import Induction
from .mohr import Mohr
from .notation import Notation
from .outputs import displacement, force


def derive_problem(truss: Truss) -> Derivation:
    """Return the formulas of a family, or raise InputError or NoClosedFormError."""
    try:
        method = ForceMethod(Mohr(Notation(Induction(truss))))
    except NoClosedFormError as error:
        raise NoClosedFormError(f"{truss.name} has no closed form here: {error}") from None
    formulas: list[Formula] = []
    unsolved: dict[str, str] = {}
    for name, derive in _outputs(method):
        announce(f"writing {name}")
        try:
            formulas += derive()
        except NoClosedFormError as error:
            unsolved[name] = str(error)
    if not formulas:
        cause = next(iter(unsolved.values()))
        raise NoClosedFormError(f"{truss.name} has no closed form here: {cause}")
    return Derivation(
        truss.name,
        formulas,
        title=truss.title,
        source=truss.source,
        steps=list(_steps(method)),
        unsolved=unsolved,
    )


def _outputs(method: ForceMethod) -> Iterator[tuple[str, Callable[[], list[Formula]]]]:
    notation, truss = method.mohr.notation, method.mohr.truss
    panels = span(notation)

    def with_limits(formula: Formula) -> Formula:
        return replace(formula, steps=[*formula.steps, *leading_terms(formula, notation, panels)])

    def studied(name: str, case: str) -> list[Formula]:
        formula = with_limits(displacement(method, name, case))
        return [formula, *best_depths(formula, name, notation, panels and panels[0])]

    for name, case in product(truss.displacements, truss.loads):
        yield f"{name}_{case}", partial(studied, name, case)
    if truss.masses:
        bounds = Bounds(method)
        yield "frequency_dunkerley", lambda: [with_limits(bounds.dunkerley())]
        yield "frequency_rayleigh", lambda: [with_limits(bounds.rayleigh())]
    for (group, entries), case in product(truss.groups.items(), truss.loads):
        if set(entries) & set(method.mohr.entries):
            yield f"force_{group}_{case}", partial(lambda *key: [force(method, *key)], group, case)


def _steps(method: ForceMethod) -> Iterator[Step]:
    notation, induction = method.mohr.notation, method.mohr.induction
    j, k, b = sp.symbols("j k b", integer=True)
    count = len(method.states)
    q, r, F, l, s, f, X, delta = map(sp.IndexedBase, ("q", "r", "F", "l", "s", "k", "X", "delta"))
    yield Step(
        "The unknown of a bar is its force density q, force over length, so the equilibrium of a "
        "joint j at r under the load F holds no roots. The sum runs over the J joints that bars "
        "tie to it. These equations are solved exactly, with the lengths as symbols, for "
        "successive n.",
        (sp.Sum(q[j, k] * (r[j] - r[k]), (k, 1, sp.Symbol("J"))), F[j]),
    )
    for condition in notation.rigidity:
        yield Step(f"By the exact rank of these equations, {condition.rule}. Those n are refused.")
    work = q[b] * s[b] * l[b] ** 3 / (f[b] * notation.EA)
    yield Step(
        "A displacement is the Maxwell-Mohr sum over the N bars, in which s is the density under "
        "a unit force along it, l the length and k the factor on the stiffness. Bars of one "
        "length and factor are summed together, which leaves one coefficient for each such class.",
        (sp.Symbol("Delta"), sp.Sum(work, (b, 1, sp.Symbol("N")))),
    )
    if count:
        yield Step(
            f"The degree of redundancy is {count}. The last supports, then bars, of the file that "
            "can be spared are released. Their reactions or densities X, in units of P, close the "
            "gaps, and each gap is a Maxwell-Mohr sum.",
            (sp.Sum(delta[j, k] * X[k], (k, 1, count)) + delta[j, sp.Symbol("P")], 0),
        )
    fitted = max(fit.last_fitted for fit in induction.accepted)
    farthest = max(fit.farthest for fit in induction.accepted)
    yield Step(
        "Each coefficient and each density is then a sequence, to which a formula is fitted. None "
        f"was fitted on more than n = {induction.truss.n_min} .. {fitted}, and each equals all of "
        "its terms exactly. It was accepted once it had also predicted, exactly, the next eight "
        f"or more and far terms up to n = {farthest}. This is strong evidence, not a proof."
    )
    if induction.n_max:
        yield Step(f"The file's pattern changes later, so the range ends at n = {induction.n_max}.")
