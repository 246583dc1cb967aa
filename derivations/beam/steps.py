"""The account of a beam's derivation that its page gives."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ...problems.beam.description import Beam, X
from ..records.formula import Step
from .equation import EI, Terms, characteristic, system_matrix
from .parts import CellRun, spans
from .pattern import Variant


def summary(beam: Beam) -> str:
    family = (
        f"A regular beam, for every n from {beam.n_min}." if beam.uses_n else "A straight beam."
    )
    return (
        f"{family} x runs to the right. Loads and deflections are positive downwards, reactions "
        "upwards, and a moment where it sags. Any consistent units will do."
    )


def method(rows: Sequence[Variant]) -> list[Step]:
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
            (sp.Symbol("A"), A),
        ),
        Step(
            "So the state at its start fixes it all along a stretch, with a bracket for each load "
            "that is passed: the method of initial parameters. At a node a support holds w or θ "
            "and adds its reaction, and a hinge frees θ and carries no moment. These equations "
            "are solved for the moments and deflections at the nodes, which are named after "
            "their supports or numbered from 0 at the left. Each stretch then has a formula in "
            "its own coordinate. Symbols d and e are steps of a long elimination."
        ),
    ]
    if any(isinstance(part, CellRun) for variant in rows for part in variant.row):
        steps.append(
            Step(
                "Along equal cells the same equations link each node to the next. Their solution "
                "goes in powers of ratios r, one wave dying away from each end. i numbers the cell "
                "that holds x, from 0, and m the one that holds the force. Where the cells have no "
                "such ratios, the equations themselves are given."
            )
        )
    steps.append(
        Step(
            "The compiled functions reach the same values by the compound-matrix method, which "
            "keeps its digits on a beam of any length, and count roots after Wittrick and Williams."
        )
    )
    return steps


def _scalar_equation(terms: Terms) -> Iterator[Step]:
    """With shear, the load's derivatives would enter too."""
    if not terms.shear:
        w, q = sp.Function("w")(X), sp.Function("q")(X)
        p, s = characteristic(terms)
        operator = sp.expand(EI * (w.diff(X, 4) - p * w.diff(X, 2) + s * w))
        yield Step("The deflection of a uniform piece under a load q obeys:", (operator, q))
