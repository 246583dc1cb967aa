"""Checks every function of a family against the stiffness model, at seeded random sizes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ...problems.truss import Truss
from ...problems.truss.layout import members
from ..findings import Check, Claim, Finding, Table
from .calling import columns, values_at
from .deck import decks
from .drawing import family_figures
from .model import Model, shown_lengths
from .stiffness import EXTENDED, Array

SUCCESSIVE = 12  # values of n from the least, so that every short period is met
LARGEST_N = 100
LARGEST_N_WITH_MASSES = 20  # each mass costs a solve
BARS_PER_GROUP = 24
MODEL = "the direct-stiffness model"
# A coefficient that is wrong by 1 changes a result by far more than any of these.
ROUND_OFF = 2e-12
FORCE_METHOD = 1e-9
MINIMUM = 1e-6


class Point(NamedTuple):
    inputs: Sequence[float]
    value: Any
    scale: float


def verify_problem(truss: Truss, functions: ModuleType) -> Iterator[Finding]:
    """Yield the drawing, a check of each function, the claims on them, and input decks."""
    random = np.random.default_rng(2018)
    models = list(_models(truss, random))
    solvable = [model for model in models if model.is_solvable]
    mechanisms = [s for s in models if s.member[0] < truss.n_min + 8 and s.motion is not None]
    shown = _shown(truss, solvable or models)
    yield from family_figures(shown, mechanisms)

    points: dict[str, list[Point]] = defaultdict(list)
    for model in solvable:
        for name, point in _results(model, random):
            points[name].append(point)
    tolerance, reason = _tolerance(solvable)
    for name in filter(points.__contains__, functions.__all__):
        yield from _check(name, functions, points[name], tolerance, reason)
    yield from _best_depths(truss, functions, solvable)
    yield from _bracket(functions, points)
    if mechanisms:
        yield _refusal(functions, mechanisms, points)
    if shown.is_solvable:
        yield from _table(shown, functions)
        yield from decks(shown, functions)


def _models(truss: Truss, random: np.random.Generator) -> Iterator[Model]:
    first, *small = range(truss.n_min, truss.n_min + SUCCESSIVE)
    large = [*random.integers(small[-1] + 1, max(LARGEST_N, small[-1] + 9), 4).tolist(), LARGEST_N]
    for n in dict.fromkeys([first, *large, *small]):
        every = members(truss, n)
        for k in sorted({*random.integers(len(every), size=3).tolist(), 0}) if every else ():
            sizes = {name: random.uniform(0.6, 2) for name in (*truss.lengths, *truss.factors)}
            yield Model(truss, every[k], sizes)


def _shown(truss: Truss, models: Sequence[Model]) -> Model:
    """Return a member that is large enough to show the pattern."""
    wanted = max(truss.n_min, 3 if len(models[0].layout.bars) > 12 else 4)
    chosen = min(models, key=lambda s: (abs(s.member[0] - wanted), -s.member[0], -s.member[-1]))
    return Model(truss, chosen.member, shown_lengths(truss), chosen.layout)


def _tolerance(models: Sequence[Model]) -> tuple[float, str]:
    structures = [model.structure for model in models]
    if any(len(s.bars) + len(s.fixed) > s.coordinates.size for s in structures):
        return FORCE_METHOD, "round-off, which the force method can amplify by n squared"
    worst = max((structure.condition for structure in structures), default=1)
    return (
        float(f"{ROUND_OFF + 10 * float(np.finfo(EXTENDED).eps) * math.sqrt(worst):.1g}"),
        "round-off, with the model's part scaled by the root of its condition number",
    )


def _results(model: Model, random: np.random.Generator) -> Iterator[tuple[str, Point]]:
    truss, (P, EA, mass) = model.truss, random.uniform(0.5, 2, 3)
    for case in truss.loads:
        moved, forces = model.structure.solve(model.loads(case) * P)
        for name in truss.displacements:
            joint, along = model.probe(name)
            value = moved[joint] @ along / EA
            yield (
                f"{name}_{case}",
                Point(model.arguments(P, EA), value, _scale(value, moved / EA)),
            )
        for group, entries in truss.groups.items():
            bars = [k for k, bar in enumerate(model.layout.bars) if bar.entry in entries]
            scale = _scale(forces[bars], forces)
            for k in random.permutation(bars)[:BARS_PER_GROUP]:
                inputs = model.arguments(P, indices=model.layout.bars[k].indices)
                yield f"force_{group}_{case}", Point(inputs, forces[k], scale)
    if truss.masses and model.member[0] < truss.n_min + LARGEST_N_WITH_MASSES:
        for name, square in _squared_frequencies(model).items():
            value = math.sqrt(square * EA / mass)
            yield f"frequency_{name}", Point(model.arguments(mass, EA), value, value)


def _scale(own: Array, whole: Array) -> float:
    """Values cross zero, so the largest of their kind sets the scale, within a hundredth of all."""
    return float(max(np.abs(own).max(initial=0), np.abs(whole).max() / 100)) or 1.0


def _squared_frequencies(model: Model) -> dict[str, float]:
    """Return both bounds and the first eigenvalue, for unit masses and EA."""
    arrows = model.layout.directions(model.truss.masses, model.member)
    if not arrows:
        return {}
    forces = np.array([model.field([arrow]).ravel() for arrow in arrows])
    sizes = np.sqrt((forces**2).sum(axis=1))
    directions = forces / sizes[:, None]
    flexibility = directions @ np.array([model.structure.solve(x)[0].ravel() for x in directions]).T
    shape = flexibility @ sizes
    if not shape.any():
        return {}
    return {
        "dunkerley": 1 / np.trace(flexibility),
        "rayleigh": sizes @ shape / (shape @ shape),
        "first": 1 / np.linalg.eigvalsh(flexibility.astype(float))[-1],
    }


def _check(
    name: str, functions: ModuleType, points: Sequence[Point], tolerance: float, reason: str
) -> Iterator[Check]:
    """Points outside the function's stated range are left out. With none left it has no check."""
    function = getattr(functions, name)
    accepted = np.isfinite(values_at(function, [point.inputs for point in points]))
    if kept := [point for point, is_in_range in zip(points, accepted, strict=True) if is_in_range]:
        inputs, values, scales = zip(*kept, strict=True)
        yield Check(
            name,
            columns(function, inputs),
            np.array(values, dtype=float),
            tolerance=tolerance,
            reason=reason,
            model=MODEL,
            scale=scales,
        )


def _best_depths(truss: Truss, functions: ModuleType, models: Sequence[Model]) -> Iterator[Check]:
    small = sorted(models, key=lambda model: model.member)[:SUCCESSIVE]
    for probe, case, depth in product(truss.displacements, truss.loads, truss.lengths):
        if (name := f"{probe}_{case}_best_{depth}") in functions.__all__:
            rows = [model.arguments(without=depth) for model in small]
            guesses = values_at(getattr(functions, name), rows)
            valid = np.flatnonzero(np.isfinite(guesses))
            points = [
                Point(rows[k], _minimum(small[k], probe, case, depth, guesses[k]), guesses[k])
                for k in (*valid[:1], *valid[1:][-2:])
            ]
            if points:
                yield from _check(name, functions, points, MINIMUM, "slopes by central differences")


def _minimum(model: Model, probe: str, case: str, depth: str, guess: float) -> float:
    """Return where the model's displacement stops falling, or NaN if not near the guess."""

    def slope(size: float) -> float:
        above, below = (model.resized(depth, size * k) for k in (1.0001, 0.9999))
        return float(above.displacement(probe, case) - below.displacement(probe, case))

    low, high = guess * 0.9999, guess * 1.0001
    falling, rising = slope(low), slope(high)
    # Over so short a step the slope is a straight line, to 1e-8.
    return low + (high - low) * falling / (falling - rising) if falling < 0 < rising else math.nan


def _bracket(functions: ModuleType, points: Mapping[str, Sequence[Point]]) -> Iterator[Claim]:
    first = points.get("frequency_first", [])
    for name, side, sign in (("dunkerley", "below", -1), ("rayleigh", "above", 1)):
        if first and f"frequency_{name}" in functions.__all__:
            bounds = values_at(getattr(functions, f"frequency_{name}"), [p.inputs for p in first])
            gaps = sign * (bounds / [point.value for point in first] - 1)
            yield Claim(
                f"frequency_{name} lies {side} the first eigenvalue of {MODEL} in {len(first)} "
                f"trusses, by up to {np.nanmax(gaps):.1%}.",
                bool(np.nanmin(gaps) > -FORCE_METHOD),
            )


def _refusal(
    functions: ModuleType, mechanisms: Sequence[Model], points: Mapping[str, Sequence[Point]]
) -> Claim:
    values = []
    for name in filter(points.__contains__, functions.__all__):
        rows = [[*s.member, *points[name][0].inputs[len(s.member) :]] for s in mechanisms]
        values.append(values_at(getattr(functions, name), rows))
    sizes = ", ".join(map(str, sorted({model.member[0] for model in mechanisms})))
    text = f"The stiffness matrix is singular at n = {sizes}, and the functions refuse these."
    return Claim(text, bool(np.isnan(values).all()))


def _table(shown: Model, functions: ModuleType) -> Iterator[Table]:
    truss, rows = shown.truss, list[list[str | float]]()
    for probe, case in product(truss.displacements, truss.loads):
        if (name := f"{probe}_{case}") in functions.__all__:
            (value,) = values_at(getattr(functions, name), [shown.arguments(1, 1)])
            rows.append([name, float(value), float(shown.displacement(probe, case))])
    if rows:
        given = ", ".join(f"{name} = {value:g}" for name, value in shown.inputs.items())
        caption = f"Displacements of the truss drawn: {given}, P = EA = 1."
        yield Table(caption, ["Function", "Formula", "Stiffness model"], rows)
