"""Checks every function of a truss against the stiffness model, at seeded random values."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from types import ModuleType

import numpy as np

from ...problems.truss import Truss
from ..findings import Check, Claim, Finding, Table, Waiver
from .calling import Function, columns, values_at
from .deck import decks
from .depth import best_depth
from .drawing import family_figures
from .leading import PERIOD, leading_terms
from .model import TrussModel, shown_values
from .ranges import range_findings
from .results import Expectation, results
from .sampling import SUCCESSIVE, assured_n, fitting_rigidity, models
from .stiffness import EXTENDED

MODEL = "the direct-stiffness model"
# A coefficient that is wrong by 1 changes a result by far more than any of these.
ROUND_OFF = 2e-12
FORCE_METHOD = 1e-9
MINIMUM = 1e-6, "slopes by central differences"
EXTRAPOLATION = 1e-3, "extrapolation in 1/n from seven instances"

Points = dict[str, list[Expectation]]


def verify_problem(truss: Truss, functions: ModuleType) -> Iterator[Finding]:
    """Yield the drawing, a check of each function and of its range, claims, and input decks."""
    random = np.random.default_rng(2018)
    every = list(models(truss, random))
    solvable = sorted((model for model in every if model.is_solvable), key=lambda x: x.instance)
    mechanisms = [
        model
        for model in every
        if model.inputs.get("n", 0) < truss.n_min + SUCCESSIVE and model.motion is not None
    ]
    shown = _shown(truss, solvable or every)
    yield from family_figures(shown, sorted(mechanisms, key=lambda x: x.instance))
    if left_out := sorted({x.instance for x in every if x not in solvable and x not in mechanisms}):
        instances = ", ".join(str(x[0] if len(x) == 1 else x) for x in left_out)
        where = f"{', '.join(truss.counters)} = {instances}" if truss.is_family else "some values"
        yield Waiver(f"The stiffness matrix is singular, or too nearly so to check, at {where}.")

    points: Points = defaultdict(list)
    for model in solvable:
        for name, point in results(model, random):
            points[name].append(point)
    tolerances = dict.fromkeys(points, _tolerance(solvable))
    for found, tolerance in (
        (_best_depths(functions, solvable), MINIMUM),
        (_leading(functions, solvable, bool(mechanisms)), EXTRAPOLATION),
    ):
        for name, point in found:
            points[name].append(point)
            tolerances[name] = tolerance
    for name in filter(points.__contains__, functions.__all__):
        yield from _check(truss, name, functions, points[name], *tolerances[name])
        yield from range_findings(
            truss, name, getattr(functions, name), points[name], solvable, mechanisms
        )
    yield from _bracket(truss, functions, points)
    if shown.is_solvable:
        yield from _table(shown, functions)
        yield from decks(shown, functions)


def _shown(truss: Truss, every: Sequence[TrussModel]) -> TrussModel:
    """Return an instance that is large enough to show the pattern."""
    wanted = max(truss.n_min, 3 if len(every[0].layout.bars) > 12 else 4)

    def unlikeness(model: TrussModel) -> tuple[float, ...]:
        n, m = (model.inputs.get(name, 0) if name in truss.counters else 0 for name in "nm")
        return abs(n - wanted), -n, abs(m - 3) if truss.has_open_m else -m

    chosen = min(every, key=unlikeness)
    return TrussModel(
        truss, chosen.instance, shown_values(truss) | {"EA": fitting_rigidity(truss)}, chosen.layout
    )


def _tolerance(solvable: Sequence[TrussModel]) -> tuple[float, str]:
    structures = [model.structure for model in solvable]
    if any(len(s.bars) + sum(map(len, s.held.values())) > s.coordinates.size for s in structures):
        return FORCE_METHOD, "round-off, which the force method can amplify by n squared"
    worst = max((structure.condition for structure in structures), default=1)
    return (
        float(f"{ROUND_OFF + 10 * float(np.finfo(EXTENDED).eps) * math.sqrt(worst):.1g}"),
        "round-off, with the model's part scaled by the root of its condition number",
    )


def _check(
    truss: Truss,
    name: str,
    functions: ModuleType,
    points: Sequence[Expectation],
    tolerance: float,
    reason: str,
) -> Iterator[Check | Waiver]:
    function = getattr(functions, name)
    if excused := _excused(truss, function, points):
        yield Waiver(
            f"{name} refuses {len(excused)} of {len(points)} points, where the file lets its range "
            "end: at a large n, or at lengths that bring a geometric ratio near 1."
        )
    inputs, values, scales = zip(
        *(x for k, x in enumerate(points) if k not in excused), strict=True
    )
    yield Check(
        name,
        columns(truss, function, inputs),
        np.array(values, dtype=float),
        tolerance=tolerance,
        reason=reason,
        model=MODEL,
        scale=scales,
        finite_elements=True,
    )


def _excused(truss: Truss, function: Function, points: Sequence[Expectation]) -> set[int]:
    """Return the refused points that the description allows a function to refuse.

    Those are points past the assured n and, where two lengths share an axis, so that a geometric
    ratio can come near 1, a few points that are accepted at other lengths.
    """
    assured, axes = assured_n(truss), [axis for axis, _ in truss.slots]
    has_ratios = truss.is_family and len(set(axes)) < len(axes)
    if assured == math.inf and not has_ratios:
        return set()
    rows = [point.inputs for point in points]
    is_refused = np.isnan(values_at(truss, function, rows))
    late = {k for k in np.flatnonzero(is_refused).tolist() if rows[k].get("n", 0) > assured}
    others = [k for k in np.flatnonzero(is_refused).tolist() if k not in late]
    if has_ratios and 0 < len(others) < len(rows) / 2:
        accepted = rows[int(is_refused.argmin())]
        lengths = {
            name: accepted[name] for name in (*truss.lengths, *truss.parameters) if name in accepted
        }
        moved = values_at(truss, function, [{**rows[k], **lengths} for k in others])
        late |= {k for k, value in zip(others, moved, strict=True) if np.isfinite(value)}
    return late if len(late) < len(rows) else set()


def _best_depths(
    functions: ModuleType, solvable: Sequence[TrussModel]
) -> Iterator[tuple[str, Expectation]]:
    small = solvable[:SUCCESSIVE]
    for model in dict.fromkeys([*small[:1], *small[-3:]]):
        truss = model.truss
        for probe, case, depth in product(truss.displacements, truss.loads, truss.lengths):
            name = f"{probe}_{case}_best_{depth}"
            if name in functions.__all__ and (best := best_depth(model, probe, case, depth)):
                yield (
                    name,
                    Expectation({k: x for k, x in model.inputs.items() if k != depth}, best, best),
                )


def _leading(
    functions: ModuleType, solvable: Sequence[TrussModel], has_mechanisms: bool
) -> Iterator[tuple[str, Expectation]]:
    if wanted := {
        name for name in functions.__all__ if name.endswith(("_leading", "_leading_span"))
    }:
        regular = (x for x in solvable if x.truss.is_family and not x.truss.m)
        classes = {
            x.instance[0] % PERIOD: x
            for x in regular
            if 0 < x.instance[0] < x.truss.n_min + SUCCESSIVE
        }
        for model in list(classes.values())[: PERIOD if has_mechanisms else 2]:
            yield from leading_terms(model, wanted)


def _bracket(
    truss: Truss, functions: ModuleType, points: Mapping[str, Sequence[Expectation]]
) -> Iterator[Claim]:
    first = points.get("frequency_first", [])
    for name, side, sign in (("dunkerley", "below", -1), ("rayleigh", "above", 1)):
        if first and f"frequency_{name}" in functions.__all__:
            bounds = values_at(
                truss, getattr(functions, f"frequency_{name}"), [p.inputs for p in first]
            )
            gaps = sign * (bounds / [point.value for point in first] - 1)
            yield Claim(
                f"frequency_{name} lies {side} the first eigenvalue of {MODEL} in {len(first)} "
                f"trusses, by up to {np.nanmax(gaps):.1%}.",
                bool(np.nanmin(gaps) > -FORCE_METHOD),
            )


def _table(shown: TrussModel, functions: ModuleType) -> Iterator[Table]:
    truss, rows = shown.truss, list[list[str | float]]()
    for probe, case in product(truss.displacements, truss.loads):
        if (name := f"{probe}_{case}") in functions.__all__:
            (value,) = values_at(truss, getattr(functions, name), [shown.inputs])
            rows.append([name, float(value), float(shown.displacement(probe, case))])
    if rows:
        caption = f"Displacements of the truss drawn: {shown.text}."
        yield Table(caption, ["Function", "Formula", "Stiffness model"], rows)
