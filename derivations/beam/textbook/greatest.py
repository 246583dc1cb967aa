"""What a handbook lists for a load case: reactions, support moments and the greatest values."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import sympy as sp

from ....problems.beam.description import Beam, X
from ....problems.beam.layout import BeamLayout
from ...algebra.field import TooManyTermsError
from ...algebra.shortening import factored, length, replaced, shortened
from ...records.formula import Formula, Step
from ...records.symbols import OF_BEAMS

_LONGEST, _LONGEST_SOURCE = 45, 260  # signs of a result, and of the formula that it comes from
_MOST_CASES, _MOST_PIECES = 6, 6


class _Peak(NamedTuple):
    value: float
    at: float
    place: sp.Expr | None  # in the parameters, if it is closed
    piece: sp.Expr


def handbook_table(beam: Beam, formulas: Mapping[str, Formula]) -> Iterator[Step]:
    """Only plain spans have their peaks in closed form."""
    is_plain = not (beam.uses_n or beam.has("foundation") or beam.has("compression"))
    cases = [
        case
        for case in beam.loads
        if f"moment_{case}" in formulas and case not in beam.combinations
    ]
    for case in cases[:_MOST_CASES] if is_plain and beam.parameters else ():
        layout, rows = BeamLayout(beam, case=case), list[tuple[Any, sp.Expr]]()
        for support in (s for s in beam.supports if s.name and not s.loops):
            for letter, stem in (("R", "reaction"), ("M", "moment_at")):
                value = _whole(formulas.get(f"{stem}_{support.name}_{case}"))
                if value and length(value := shortened(value)) <= _LONGEST:
                    rows.append((sp.Symbol(f"{letter}_{support.name}"), value))
        for quantity in (
            ("moment", "shear", "deflection") if len(layout.pieces) <= _MOST_PIECES else ()
        ):
            rows += _greatest(_whole(formulas[f"{quantity}_{case}"]), OF_BEAMS[quantity], layout)
        if rows:
            yield Step(
                f'In the case "{case}". The greatest and the least values are those of the '
                "file's proportions; with others they may lie elsewhere.",
                *rows,
            )


def _whole(formula: Formula | None) -> Any:
    if formula is None or formula.recurrence:
        return None
    whole, steps = formula.printed, formula.named_steps
    if length(whole) + sum(map(length, steps.values())) > _LONGEST_SOURCE:
        return None
    for symbol, value in reversed(steps.items()):
        whole = replaced(whole, {symbol: value})
    return whole


def _greatest(whole: Any, symbol: str, layout: BeamLayout) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    try:
        peaks = (
            []
            if whole is None
            else [
                p for piece in layout.pieces for p in _peaks(whole, piece.start, piece.end, layout)
            ]
        )
    except (TooManyTermsError, sp.PolynomialError):
        return
    size = max((abs(peak.value) for peak in peaks), default=0)
    for sign, word in ((1, "max"), (-1, "min")) if size else ():
        top = max(sign * peak.value for peak in peaks)
        best = min((p for p in peaks if sign * p.value > top - 1e-10 * size), key=lambda p: p.at)
        if best.place is not None and top > 1e-10 * size:
            value = best.piece.xreplace({X: best.place})
            value = shortened(sp.expand(value) if _has_root(best.place) else value)
            if length(value) <= _LONGEST and length(best.place) <= _LONGEST / 2:
                yield sp.Function(f"{symbol.split()[0]}_{word}")(best.place), value


def _has_root(value: sp.Expr) -> bool:
    return any(not power.exp.is_Integer for power in value.atoms(sp.Pow))


def _peaks(whole: sp.Expr, start: sp.Expr, end: sp.Expr, layout: BeamLayout) -> Iterator[_Peak]:
    """Yield the ends of a piece, and the zeros of its derivative between them."""
    low, high = layout.number(start), layout.number(end)
    piece = _on_piece(whole, layout.values | {X: ((start + end) / 2).xreplace(layout.values)})
    numbers = sp.Poly(piece.xreplace(layout.values), X)
    for at, place in ((low, start), (high, end)):
        yield _Peak(float(numbers.eval(at)), at, place, piece)
    for factor in sp.Mul.make_args(factored(piece.diff(X))):
        terms = sp.Poly(factor.as_base_exp()[0], X)
        closed = (
            list(sp.roots(terms))
            if 0 < terms.degree() <= 2 and length(factor) <= 2 * _LONGEST
            else []
        )
        own = sp.Poly(terms.as_expr().xreplace(layout.values).evalf(30), X)
        for root in own.nroots(maxsteps=200) if own.degree() > 0 else ():
            if root.is_real and low < root < high:
                matches = (x for x in closed if abs(layout.number(x) - root) < 1e-9 * (high - low))
                yield _Peak(
                    float(numbers.eval(root)),
                    float(root),
                    next(map(shortened, matches), None),
                    piece,
                )


def _on_piece(node: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    if isinstance(node, sp.Piecewise):
        return _on_piece(next(x for x, holds in node.args if holds.subs(values)), values)
    if not node.has(sp.Piecewise):
        return node
    return node.func(*(_on_piece(part, values) for part in node.args))
