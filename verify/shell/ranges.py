"""Where a shell's functions must refuse, as its description tells."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from ...problems.errors import InputError
from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import largest_radius
from ...problems.shell.varying import varied
from ..findings import Limit, Refusal
from .bending_checks import STRESSES, bending_results
from .roughness import thickest_wall

_POISSON = 0.3
_WITH_POISSON = [
    f"*{name}_*"
    for name in ("displacement", "moment", "shear_force", "correction", "stress", "deflection")
]


def ranges(shell: Shell | CompoundShell) -> Iterator[Limit | Refusal]:
    yield Limit("poisson", high=0.5, functions=_WITH_POISSON)
    yield Limit("poisson", low=-1, functions=["*radial_displacement_self_weight"])
    if isinstance(shell, Shell):
        yield from _of_whole(shell)
        return
    for part in shell.parts:
        low, high = (
            _in_parameters(part, edge) for edge in (part.top, part.base)[:: part.direction]
        )
        # Patterns would take the part wall_top for the part wall.
        own = [f"{part.name}_{kind}*" for kind in _KINDS]
        yield Limit(part.coordinate.name, low, high, own)
        yield Limit(shell.free_name("face"), -1, 1, [f"{part.name}_{x}_*" for x in STRESSES])
        middle = part.divide(2)[1]
        width = np.ptp(part.points(part.divide(16)), axis=1).sum() + part.points(middle)[0]
        thick, reason = 10 * width, "the wall is thicker than the part is long"
        if part.name in shell.exact:
            thick, reason = 0.204 * largest_radius(shell.parts), "the wall is not thin"
        inputs = {part.coordinate.name: middle, **shell.values}
        inputs["thickness"] = thick / part.number(part.thickness)
        for name in bending_results(part):
            yield Refusal(f"{part.name}_{name}_*", inputs, reason)
    yield from _too_thick(shell)
    yield from _far_parameters(shell)


_KINDS = (
    "radi",
    "height",
    "normal_",
    "meridional_",
    "hoop_",
    "mean_",
    "gaussian_",
    "shear_",
    "deflection_",
)


def up_to_the_axis() -> Iterator[Limit]:
    """Return the limits of a meridian in r that goes on to the axis."""
    yield Limit("r_top", low=0)
    yield Limit("r", low=0, functions=["*_curvature", "normal_*", "height"])


def _in_parameters(part: Shell, edge: sp.Expr) -> Callable[[Mapping[str, Any]], Any]:
    function = sp.lambdify(list(part.parameters), edge, np, dummify=True)
    return lambda inputs: function(*(inputs[name] for name in part.values))


def _of_whole(shell: Shell) -> Iterator[Limit | Refusal]:
    u, (top, base) = shell.coordinate.name, shell.span
    side = "low" if shell.direction > 0 else "high"
    at_top: dict[str, Any] = {side: lambda inputs: inputs[f"{u}_top"]}
    yield Limit(u, **at_top, functions=["*_force_*", "radial_displacement_*"])
    yield Limit(f"{u}_base", **at_top)
    above = {u: (2 * top + base) / 3, f"{u}_top": (top + 2 * base) / 3, **shell.values}
    for pattern in ("*_force_*", "radial_displacement_*"):
        yield Refusal(pattern, above, "the point lies above the top edge")
    for name in ("arc_length", "area", "volume"):
        yield Refusal(name, above | {f"{u}_base": above[u]}, "the base lies above the top")

    falling = shell.function(-shell.direction * shell.z.diff(shell.coordinate))
    for start, end in ((top, base), (base, top)):
        at = end + (end - start) * np.geomspace(1e-3 * np.sqrt(2), 30, 400)
        r, z = shell.points(at)
        if (ceased := np.flatnonzero((r < 0) | np.isnan(r + z) | (falling(at) < 0))).size:
            inner, beyond = (top + base) / 2, at[ceased[0]]
            upper, lower = (inner, beyond) if end == base else (beyond, inner)
            reason = "the meridian has ceased to be real, to fall or to keep clear of the axis"
            for pattern in ("*_curvature", "normal_*"):
                yield Refusal(pattern, {u: beyond, **shell.values}, reason)
            edges = {u: lower, f"{u}_top": upper, f"{u}_base": lower, **shell.values}
            for pattern in ("*_force_*", "radial_displacement_*", "arc_length", "area", "volume"):
                yield Refusal(pattern, edges, reason)


def _too_thick(shell: CompoundShell) -> Iterator[Refusal]:
    """Try each edge with a wall just past the limit of its closed form."""
    first, last = shell.parts[0], shell.parts[-1]
    edges = [[(upper, 1), (lower, 0)] for upper, lower in pairwise(shell.parts)]
    edges += [[(last, 1)]] * ("base" not in last.poles) + [[(first, 0)]] * (not first.is_closed)
    for sides in edges:
        waves = [(part, edge) for part, edge in sides if part.name not in shell.exact]
        limit = min((thickest_wall(*side, _POISSON) for side in waves), default=np.inf)
        inputs = shell.values | {"thickness": 1.02 * limit, "poisson": _POISSON}
        for part, edge in sides:
            for name in bending_results(part):
                at_edge = inputs | {part.coordinate.name: part.span[edge]}
                yield Refusal(
                    f"{part.name}_{name}_*", at_edge, "the wall is too thick for that edge"
                )


def _far_parameters(shell: CompoundShell) -> Iterator[Refusal]:
    """Move each parameter far. The parts may cease to exist, or other terms limit the wall."""
    own = dict(zip(shell.parameters, shell.values.values(), strict=True))
    for parameter, value in own.items():
        for factor in (1 / 16, 1 / 3, 3, 16):
            values = own | {parameter: factor * value}
            try:
                yield from _too_thick(varied(shell, values))
            except InputError as error:
                if not any(word in str(error) for word in ("flat", "finite", "degree")):
                    inputs = {p.name: x for p, x in values.items()}
                    yield Refusal("*", inputs, "with these parameters the shell does not exist")
