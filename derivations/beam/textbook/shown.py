"""Gives a beam's compiled records the formulas that their readers are shown."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import sympy as sp

from ....problems.beam.description import Beam, BeamEntry, X
from ...algebra.field import TooManyTermsError
from ...algebra.shortening import length, shortened
from ...records.formula import Formula, Step
from ...records.plain import foreign_classes, without_tactics
from ...records.writing_out import Writer
from ..parts import CellRun, spans
from ..pattern import Variant
from ..solution import Left, Reaction, from_the_left
from .notation import TooLongError
from .spectra import Result
from .statics import Statics

Output = str | Left | tuple[Reaction, BeamEntry]  # a quantity, or a reaction and its support
_LONGEST_LANDMARK = 45


def with_statics(
    formulas: Sequence[Formula],
    outputs: Mapping[str, Output],
    beam: Beam,
    case: str | None,
    rows: Sequence[Variant],
    bare: Sequence[Variant],
) -> list[Formula]:
    def shown(*, solves: bool) -> list[Formula]:
        statics = Statics(beam, case, rows, bare, solves=solves)
        return [_shown(formula, outputs[formula.name], statics) for formula in formulas]

    try:
        found = shown(solves=True)
    except (TooLongError, TooManyTermsError):
        found = shown(solves=False)
    return [_with_landmarks(f, outputs[f.name], rows[-1]) if case else f for f in found]


def _shown(formula: Formula, output: Output, statics: Statics) -> Formula:
    """The polynomials that a short beam is computed by may be shorter still."""
    if isinstance(output, Left):
        right = _shown(formula, output.quantity, statics)
        steps = {symbol: from_the_left(value) for symbol, value in right.where.items()}
        return right.shown_as(from_the_left(right.expression), steps, right.recurrence)
    value = statics.response(output) if isinstance(output, str) else statics.reaction(*output)
    plain = without_tactics(formula.expression)
    is_written = not (formula.where or any(foreign_classes([plain])))
    if is_written and length(plain) + 2 < statics.notation.total_length(value):
        return formula.shown_as(plain, {})
    if statics.recurrence:
        return formula.shown_as(value, statics.notation.where, statics.recurrence)
    arguments = (argument.symbol for argument in formula.arguments)
    return formula.shown_as(*statics.notation.renumbered(value, arguments))


def with_result(formula: Formula, result: Result) -> Formula:
    shown = formula.shown_as(result.expression, result.where, result.recurrence)
    return replace(shown, steps=result.steps)


def _with_landmarks(formula: Formula, output: Output, variant: Variant) -> Formula:
    """Add what a handbook lists: the deflection and the moment at the ends and in the middle."""
    if output not in ("deflection", "moment") or formula.recurrence:
        return formula
    pieces = spans(variant.row)
    start, end = pieces[0].at, pieces[-1].end
    places = dict.fromkeys((start, (start + end) / 2, end) if len(pieces) <= 4 else ())
    if any(isinstance(part, CellRun) for part in variant.row):
        return formula
    angles = sp.Tuple(*formula.expression.atoms(sp.sin, sp.cos, sp.sinh, sp.cosh, sp.exp))
    steps = {s: value for s, value in formula.where.items() if value.has(X) or not angles.has(s)}
    equations = []
    for place in (sp.S.Zero if x is sp.nan else x for x in places if not x.is_infinite):
        value = Writer(steps, {X: place}).put(formula.expression) if len(steps) < 12 else sp.nan
        if value.has(sp.Piecewise, sp.nan) or (value := shortened(value, formula.where)) == 0:
            continue
        if length(value) <= _LONGEST_LANDMARK:
            equations.append((sp.Function(formula.symbol.split()[0])(place), value))
    return replace(formula, steps=[Step("In particular:", *equations)]) if equations else formula
