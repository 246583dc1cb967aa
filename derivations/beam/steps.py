"""The account of a beam's derivation that its page gives."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ...problems.beam.description import Beam, X
from ..records.formula import Formula, Step
from ..records.routine import Routine, routines_in
from . import cells
from .equation import EI, MINORS, OMEGA, Terms, characteristic, minors_rate, plane, system_matrix
from .parts import CellRun, Row, spans
from .pattern import Variant
from .solution import Swept

_A, _B, _P, _T, _C, _OMEGA, _y = sp.symbols("A B P T C Omega y")
_MOST_SHOWN = 40  # lines of a sweep


def summary(beam: Beam) -> str:
    family = (
        f"A regular beam, for every n from {beam.n_min}." if beam.uses_n else "A straight beam."
    )
    return (
        f"{family} x runs to the right. Loads and deflections are positive downwards, reactions "
        "upwards, and a moment where it sags. Any consistent units will do."
    )


def method(rows: Sequence[Variant], formulas: Sequence[Formula]) -> list[Step]:
    kinds = (span.terms for variant in rows for span in spans(variant.row))
    terms = Terms(*map(any, zip(*kinds, strict=True)))
    A = system_matrix(terms)
    steps = [
        *_scalar_equation(terms),
        Step(
            "On a uniform piece the state y = (w, θ, M, V) of deflection, rotation, moment and "
            "transverse force obeys y' = A y - (0, κ, 0, q), under a free curvature κ and a load q."
            + " k is the foundation." * terms.foundation
            + " N is the compression." * terms.compression
            + " f is 1/GA." * terms.shear,
            (_A, A),
        ),
        Step(
            "The part of the beam on one side of a cut allows a plane of states, with the minors "
            "P, and its loads add g = P Ω y. Both are carried along the beam from each end, and "
            "together they fix the state at the cut. SymPy confirms that every piece, support and "
            "hinge keeps Ω, which is reciprocity.",
            (_P, sp.ImmutableMatrix(plane(MINORS))),
            (_OMEGA, sp.ImmutableMatrix(OMEGA)),
        ),
    ]
    if routines_in(*(formula.expression for formula in formulas)):
        steps += _routines(terms)
    return steps


def _scalar_equation(terms: Terms) -> Iterator[Step]:
    """With shear, the load's derivatives would enter too."""
    if not terms.shear:
        w, q = sp.Function("w")(X), sp.Function("q")(X)
        p, s = characteristic(terms)
        operator = sp.expand(EI * (w.diff(X, 4) - p * w.diff(X, 2) + s * w))
        yield Step("The deflection of a uniform piece under a load q obeys:", (operator, q))


def _routines(terms: Terms) -> Iterator[Step]:
    p, s, e, c0, c1, c2, c3, m1, m2, d3, d4 = sp.symbols("p s e c_0:4 m_1 m_2 d_3 d_4")
    yield Step(
        "A piece of length l multiplies g by T = exp(A l), and the minors by C = exp(B l). Their "
        "coefficients are Krylov's functions of the roots of z⁴ - p z² + s, as series on a short "
        "piece and as scaled exponentials on a long one. Each form is confirmed by substitution.",
        (_B, sp.ImmutableMatrix(minors_rate(system_matrix(terms)).applyfunc(sp.factor))),
        *zip((p, s), characteristic(terms), strict=True),
        (_T, c0 + c1 * _A + c2 * _A**2 + c3 * _A**3),
        (_C, e + (m1 + d3 * (_B**2 - p)) * _B + (m2 + d4 * (_B**2 - p)) * _B**2),
    )
    yield Step(
        "Below, each y is a cut (P, g), and y[i] one of its nine numbers. `piece` crosses a "
        "length. `spring`, `rotational_spring` and `hinge` take (on, e, k), and cross a restraint "
        "k/e if on is 1. `jump` adds a jump of the state. `step` is 1 for a positive number and "
        "else 0, and `clip` keeps a number between 0 and a limit, so that a sweep ends at x. "
        "`slack` is the rounding of a position, and `side` is 1, but -1 at the beam's right end."
    )


def sweeps(solutions: Sequence[Swept], rows: Sequence[Variant]) -> list[Step]:
    """Return the ratios of the runs, and the calls of the last row's routine."""
    steps = []
    for run in dict.fromkeys(part for part in rows[-1].row if isinstance(part, CellRun)):
        text = f"{run.count} cells of length {run.pitch} follow each other"
        if solution := cells.solved(run, 1):
            text += ". From cell to cell the solution goes in powers of r, at one cost for all n."
        steps.append(
            Step(
                text if solution else f"{text}, and are crossed in turn.",
                *(solution.equations if solution else ()),
            )
        )
    routine = solutions[-1].routine
    return [*steps, _calls(routine, f"{routine.name} sweeps from both ends:")]


def _calls(routine: Routine, text: str) -> Step:
    lines = list(routine.where.items())
    if len(lines) > _MOST_SHOWN:
        return Step(f"{text[:-1]}, in {len(lines)} steps that the module lists.")
    return Step(text, *lines, *((f"{routine.name}[{k}]", r) for k, r in enumerate(routine.results)))


def landmarks(deflection: Formula, row: Row, case: str | None) -> list[Step]:
    """Return the deflections that a handbook lists: at the middle, and at an end that moves."""
    if case is None:
        return []
    start, end = spans(row)[0].at, spans(row)[-1].end
    equations = []
    for place in (start, (start + end) / 2, end):
        value = deflection.expression
        if isinstance(value, sp.Piecewise):
            value = _arm_at(value, place)
        if value is not None and (value := sp.factor(value.xreplace({X: place}))) != 0:
            equations.append((sp.Function("w")(place), value))
    return [Step("In particular:", *equations)] if equations else []


def _arm_at(formula: sp.Piecewise, place: sp.Expr) -> sp.Expr | None:
    """Return the arm that holds at the place, unless that depends on the parameters."""
    for value, holds in formula.args[:-1]:
        beyond = sp.expand(place - holds.args[0].rhs)
        if beyond.is_nonpositive or (place == 0):
            return value
        if not beyond.is_positive:
            return None
    return formula.args[-1].expr


def counting(counts: Sequence[Routine], trial: str) -> list[Step]:
    routine = counts[-1]
    return [
        Step(
            f"With {trial} as the trial value, {routine.name}[1] is the characteristic "
            f"determinant. {routine.name}[0] counts its roots below that value, after Wittrick and "
            "Williams, so that the search misses none."
        ),
        _calls(routine, f"{routine.name} sweeps the count and the minors from the left:"),
    ]
