"""The rectangle against two kinds of plate element."""

from collections.abc import Iterator
from itertools import product
from types import ModuleType
from typing import Any

import numpy as np

from ..convergence import Convergence
from ..findings import Check, Figure, Finding, Limit, Refusal, Rounding, Table
from ..models.hermite import Array
from . import triangles
from .counting import trial_branches
from .decks import rectangle_deck
from .rectangles import Rectangle
from .sketches import draw_rectangle

MESHES = (12, 24, 48)
LEVY = [f"s{first}s{second}" for first, second in product("scf", repeat=2)]
# a, b and ν. The second is so narrow that its first harmonics reach across it.
SHAPES = ((2.0, 3.0, 0.3), (4.0, 1.5, 0.2))
RIGIDITY, MASS, LOAD = 2e4, 80.0, 5e3
_X, _Y = np.array([0, 2, 6, 8, 11, 12]) / 12, np.array([0, 1, 4, 6, 10, 12]) / 12
_PATCH, _FORCE = np.array([3, 2, 7, 8]) / 12, np.array([5, 7]) / 12
_ELEMENTS: dict[str, Any] = {"model": "Bogner-Fox-Schmit plate elements", "finite_elements": True}
_OF_VALUES = 3e-6, "extrapolation leaves terms in h⁵ and h⁶"
_OF_MOMENTS = 2e-3, "a curvature errs by h², and on an edge extrapolation leaves h³"
_MODES = 8


def verify(functions: ModuleType) -> Iterator[Finding]:
    drawn = {"a": 4.0, "b": 3.0, "q": 5e3, "P": 1e4, "D": 2e7, "nu": 0.2, "mass": 500.0, "j": 1}
    drawn |= {"x1": 1.5, "y1": 1.0, "x2": 2.5, "y2": 2.0, "xi": 2.0, "eta": 1.0, "y": 1.5}
    points = [drawn | {"x": x} for x in (2.0, 0.0, 4.0)]
    yield Figure(
        "The plate scsf, seen from above.", draw_rectangle, (4.4, 3.4), lead=True, points=points
    )
    yield from _clamped_corners()
    for edges, shape in product([*LEVY, "cccc"], SHAPES):
        models = [Rectangle(edges, *shape, divisions) for divisions in MESHES]
        yield from _statics(edges, shape, models)
        yield from _modes(edges, shape, models)
    yield from _long_and_clamped()
    for edges in ("ssss", "scsf", "cccc"):
        a, b, nu = SHAPES[0]
        meshes = (8, 16, 32)
        yield Check(
            f"deflection_{edges}_uniform",
            {"x": a / 2, "y": b / 2, "a": a, "b": b, "q": 1, "D": 1, "nu": nu},
            Convergence(meshes, [triangles.of_rectangle(edges, a, b, nu, n) for n in meshes], 2),
            tolerance=1e-3,
            reason="extrapolation leaves terms in h⁴, whose factor is large for this element",
            model="Morley's plate elements",
            finite_elements=True,
        )
        yield rectangle_deck(edges)
    yield from _ranges()
    yield from _coefficients(functions)


def _loads(
    edges: str, a: float, b: float, model: Rectangle
) -> Iterator[tuple[str, dict[str, float], Array, Array]]:
    """Yield each load's name and arguments, and its vectors along x and along y."""
    whole = model.spread(0, np.ones_like)
    yield "uniform", {"q": LOAD}, whole, model.spread(1, np.ones_like)
    if edges == "cccc":
        return
    yield "hydrostatic", {"q": LOAD}, whole, model.spread(1, lambda y: 1 - y / b)
    x1, y1, x2, y2 = _PATCH * [a, b, a, b]
    bands = (
        model.spread(0, lambda x: (x1 < x) & (x < x2)),
        model.spread(1, lambda y: (y1 < y) & (y < y2)),
    )
    yield "patch", {"q": LOAD, "x1": x1, "y1": y1, "x2": x2, "y2": y2}, *bands
    xi, eta = _FORCE * [a, b]
    yield "point", {"P": LOAD, "xi": xi, "eta": eta}, model.at(0, xi), model.at(1, eta)


def _statics(
    edges: str, shape: tuple[float, float, float], models: list[Rectangle]
) -> Iterator[Check]:
    a, b, nu = shape
    x, y = np.meshgrid(a * _X, b * _Y, indexing="ij")
    for cases in zip(*(_loads(edges, a, b, model) for model in models), strict=True):
        load, given = cases[0][:2]
        meshes = [
            own.results(along, across, a * _X, b * _Y)
            for own, (_, _, along, across) in zip(models, cases, strict=True)
        ]
        # The elements converge slowly beside a force, and at a clamped corner.
        is_clear = np.hypot(x - given.get("xi", np.inf), y - given.get("eta", 0)) > max(a, b) / 5
        is_clear &= (edges != "cccc") | (
            np.hypot(np.minimum(x, a - x), np.minimum(y, b - y)) > max(a, b) / 5
        )
        inputs = {
            "x": x[is_clear],
            "y": y[is_clear],
            "a": a,
            "b": b,
            "D": RIGIDITY,
            "nu": nu,
        } | given
        for name in meshes[0]:
            is_moment = name != "deflection"
            values = [LOAD * own[name][is_clear] / (1 if is_moment else RIGIDITY) for own in meshes]
            tolerance, reason = _OF_MOMENTS if is_moment else _OF_VALUES
            study = Convergence(MESHES, values, 2 if is_moment else 4, slack=0.5)
            yield Check(
                f"{name}_{edges}_{load}",
                inputs,
                values[-1] if name == "moment_xy" else study,  # an unknown, with no plain order
                tolerance=tolerance,
                reason=reason,
                scale=abs(values[-1]).max(),
                **_ELEMENTS,
            )


def _modes(
    edges: str, shape: tuple[float, float, float], models: list[Rectangle]
) -> Iterator[Check]:
    plate = dict(zip(("a", "b", "nu"), shape, strict=True)) | {"D": RIGIDITY}
    study: dict[str, Any] = {"tolerance": _OF_VALUES[0], "reason": _OF_VALUES[1], **_ELEMENTS}
    frequencies = [np.sqrt(RIGIDITY / MASS) * model.frequencies(_MODES) for model in models]
    numbers: dict[str, Any] = {"j": np.arange(1, _MODES + 1), "mass": MASS}
    yield Check(f"frequency_{edges}", plate | numbers, Convergence(MESHES, frequencies, 4), **study)
    if edges != "cccc":
        loads = [RIGIDITY * model.buckling_load() for model in models]
        yield Check(f"buckling_load_{edges}", plate, Convergence(MESHES, loads, 4), **study)


def _long_and_clamped() -> Iterator[Check]:
    """Far from its ends a long plate bends like a clamped beam, along either axis."""
    across, nu = np.array([0, 0.25, 0.5]), 0.3
    moment = across * (1 - across) / 2 - 1 / 12
    for along, other, sides in (("x", "y", {"a": 40, "b": 1}), ("y", "x", {"a": 1, "b": 40})):
        inputs: dict[str, Any] = {along: 20, other: across, "q": 1, "D": 1, "nu": nu} | sides
        for name, values, scale in (
            ("deflection", (across * (1 - across)) ** 2 / 24, 1 / 384),
            (f"moment_{other}", moment, 1 / 12),
            (f"moment_{along}", nu * moment, 1 / 12),
            ("moment_xy", 0 * moment, 1 / 12),
        ):
            yield Check(
                f"{name}_cccc_uniform",
                inputs,
                values,
                tolerance=1e-10,
                reason="the stated accuracy; the ends' effect has died away",
                model="an endless clamped strip",
                scale=scale,
            )


def _clamped_corners() -> Iterator[Check]:
    """Where two clamped edges meet, the plate is level both ways, and so is not bent."""
    a, b, nu = SHAPES[0]
    for name in ("deflection", "moment_x", "moment_y", "moment_xy"):
        yield Check(
            f"{name}_cccc_uniform",
            {"x": [0, a], "y": [0, b], "a": a, "b": b, "q": 1, "D": 1, "nu": nu},
            np.zeros(2),
            tolerance=1e-10,
            reason="the stated accuracy",
            model="the conditions at a clamped corner",
            scale=a**4 / 384 if name == "deflection" else a**2 / 12,
        )


def _ranges() -> Iterator[Finding]:
    for name, side in (("x", "a"), ("y", "b"), ("xi", "a"), ("eta", "b")):
        yield Limit(name, low=0, high=lambda at, side=side: at[side])  # type: ignore[misc]
    yield Limit("nu", low=0, high=0.5, functions=["*_s???", "*_s???_*"])
    yield Limit("j", low=1)
    plate = {"x": 0.0, "y": 0.0, "x1": 0, "y1": 0, "x2": 1, "y2": 1, "xi": 0.5, "eta": 0.5}
    yield Refusal("*", plate | {"a": [1, 51], "b": [51, 1]}, "its sides are beyond 1 to 50")
    square = plate | {"a": 1, "b": 1}
    yield Refusal("*_patch", square | {"x2": [0, 0.009]}, "the patch is too small")
    yield Refusal("*_patch", square | {"y1": 0.6, "y2": 0.4}, "the patch ends before it starts")
    yield Refusal("moment_*_point", square | {"x": 0.5, "y": 0.5}, "it is under the force")
    reason = "a series is summed to 1e-10 of the plate's greatest values"
    yield Rounding("*_cccc*", 1e-10, reason, points=1)
    yield Rounding("*_s???_*", 1e-10, reason, points=2)
    yield Rounding("*_s???", 1e-10, "the determinant of a narrow plate cancels", points=2)
    yield from trial_branches("frequency_*", "buckling_load_*")


def _coefficients(functions: ModuleType) -> Iterator[Finding]:
    square = {"a": 1, "b": 1, "q": 1, "D": 1, "nu": 0.3}
    rows: list[list[str | float]] = []
    for edges in ("ssss", "sssc", "scsc", "sssf", "scsf", "sfsf", "cccc"):
        middle = (
            getattr(functions, f"{name}_{edges}_uniform")(0.5, 0.5, **square)
            for name in ("deflection", "moment_x", "moment_y")
        )
        frequency = getattr(functions, f"frequency_{edges}")(1, 1, 1, 1, 0.3, 1)
        buckling = getattr(functions, f"buckling_load_{edges}", None)
        rows.append(
            [edges, *middle, frequency, buckling(1, 1, 1, 0.3) / np.pi**2 if buckling else ""]
        )
    yield Table(
        "A square with ν = 0.3: the middle under a uniform load, the first frequency, and the "
        "buckling coefficient.",
        ["Edges", "w D/(q a⁴)", "M_x/(q a²)", "M_y/(q a²)", "ω a² √(mass/D)", "N a²/(π² D)"],
        rows,
        leads=True,
    )
