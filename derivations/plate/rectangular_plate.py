"""Rectangular plates: bending, vibration and buckling."""

from collections.abc import Iterator
from itertools import product

import sympy as sp

from ..records.formula import Condition, Derivation, Evidence, Formula
from . import clamped, clamped_modes, clamped_sums, levy, levy_sums, rectangle_modes
from .equation import EDGES, MATERIAL, a, b
from .levy import LOADS, OPERATORS, POINT, SIDES, Load, Operator, eta, x, x1, x2, xi, y, y1, y2

_PAIRS = ["".join(pair) for pair in product(EDGES, repeat=2)]
_SHORTER = sp.Min(a, b)
_SMALLEST_PATCH = 100  # the shorter side over the least side of a patch


def derive() -> Derivation:
    return Derivation(
        "rectangular_plate",
        [
            *(_levy(*case) for case in product(_PAIRS, LOADS, OPERATORS)),
            *map(_clamped, OPERATORS),
            *map(rectangle_modes.frequency, _PAIRS),
            clamped_modes.frequency(),
            *map(rectangle_modes.buckling_load, _PAIRS),
        ],
        title="Rectangular plate",
        summary="The deflection, moments, frequencies and buckling load of a thin rectangular "
        "plate. Four letters in a name give the edges x = 0, y = 0, x = a and y = b: s for simply "
        "supported, c for clamped and f for free. The series are summed to 1e-10, on the edges "
        "too, for sides up to 1 to 50.",
        steps=[*levy.steps(), *clamped.steps(), *rectangle_modes.steps()],
        highlights=[rectangle_modes.simple_all_round()],
        main=("deflection_ssss_uniform", "moment_x_ssss_uniform"),
        source="Lévy's method, and superposition as in Timoshenko and Woinowsky-Krieger, Theory "
        "of Plates and Shells",
    )


def _levy(edges: str, load: Load, operator: Operator) -> Formula:
    value = levy_sums.summed(edges, load, operator)
    name, words = f"s{edges[0]}s{edges[1]}", rectangle_modes.edges_text(edges)
    formula = _formula(name, words, load, operator, value, {}, _scale(edges, load, operator))
    return formula.shown_as(*levy.printed_series(edges, load, operator))


def _clamped(operator: Operator) -> Formula:
    value, where = clamped_sums.summed(operator)
    scale = _scale("cc", LOADS[0], operator)
    formula = _formula("cccc", "clamped all round", LOADS[0], operator, value, where, scale)
    return formula.shown_as(*clamped.printed_series(operator))


def _formula(
    edges: str,
    words: str,
    load: Load,
    operator: Operator,
    value: sp.Expr,
    where: dict[sp.Symbol, sp.Expr],
    scale: sp.Expr,
) -> Formula:
    result, rigidity = operator.result, operator.rigidity
    return Formula(
        f"{result.name}_{edges}_{load.name}",
        load.size * value / rigidity,
        [*POINT, *SIDES, *load.arguments, *MATERIAL],
        meaning=f"{result.meaning}, under {load.meaning}, of a plate that is {words}",
        unit=result.unit,
        symbol=result.symbol,
        evidence=Evidence.symbolic(),
        where=where,
        conditions=list(_conditions(load, operator)),
        scale=abs(load.size) * scale / rigidity,
        is_drawn_downwards=True,
    )


def _conditions(load: Load, operator: Operator) -> Iterator[Condition]:
    if load.name == "patch":
        for start, end in ((x1, x2), (y1, y2)):
            rule = (
                f"{end} must exceed {start} by 1/{_SMALLEST_PATCH} of the plate's shorter side or "
                "more; take a smaller patch as a force"
            )
            yield Condition(
                (end - start) * _SMALLEST_PATCH * sp.Float(1.001) >= _SHORTER, end, rule
            )
    if load.name == "point" and operator.power:
        is_apart = abs(x - xi) + abs(y - eta) > _SHORTER / 10**14
        yield Condition(
            is_apart, x, "the moments are infinite under the force; spread it on a patch"
        )


def _scale(edges: str, load: Load, operator: Operator) -> sp.Expr:
    """Return about the greatest value on the plate, for a load in its middle."""
    # The lengths over which a narrow plate carries a load: by bending, or by twisting.
    first = a if edges in ("ff", "sf", "fs") else _SHORTER
    second = a if edges == "ff" else _SHORTER
    uniform = first * second / 20 if operator.power else (first * second) ** 2 / 400
    if load.name == "point":
        return uniform / (first * _SHORTER)
    if load.name == "patch":
        return uniform * sp.Min((x2 - x1) / first, 1) * sp.Min((y2 - y1) / _SHORTER, 1)
    return uniform
