"""Refuses a meridian that is no shell, or on which membrane theory fails."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..errors import InputError
from .compound import GAP
from .description import EDGES, Array, Shell

_SAMPLES = 4000
# A shell whose second radius of curvature is this many times its size counts as flat.
_FLAT = 1e6
_HIGHEST_DEGREE = 4096
_NOT_SMOOTH = (sp.Min, sp.Max, sp.Mod, sp.floor, sp.ceiling, sp.sign, sp.Piecewise)


def check_meridian(shell: Shell) -> None:
    _check_powers(shell)
    _check_real_and_smooth(shell)
    _check_clear_of_axis(shell)
    if shell.is_flat:
        _check_one_way(shell)
    else:
        _check_descends(shell)


def check_open_base(shell: Shell) -> None:
    if "base" in shell.poles:
        raise InputError(
            f"The base, {_place(shell, shell.span[1])}, lies on the axis, where the forces would "
            "be infinite. Support the shell on a ring with r > 0; top is the upper, free edge. "
            "A shell that hangs from an edge, and closes below it, is given as `parts`."
        )


def check_junctions(parts: Sequence[Shell]) -> None:
    for upper, lower in pairwise(parts):
        end, start = np.array(upper.points(upper.span[1])), np.array(lower.points(lower.span[0]))
        if end[0] == 0 == start[0]:
            raise InputError(
                f"The parts {upper.name} and {lower.name} meet on the axis. Only the top of the "
                "first part and the base of the last may lie there."
            )
        if not np.hypot(*(end - start)) <= GAP * end[0]:
            raise InputError(
                f"The parts do not meet: {upper.name} ends at r = {end[0]:.10g}, "
                f"z = {end[1]:.10g}, and {lower.name} starts at r = {start[0]:.10g}, "
                f"z = {start[1]:.10g}. List the parts from the top down, and give their edges "
                'exactly, as in base = "asin(a/R)".'
            )
        ways = [np.diff(part.points(part.span)[0])[0] for part in (upper, lower)]
        if upper.is_flat and lower.is_flat and ways[0] * ways[1] < 0:
            raise InputError(f"The flat part {lower.name} doubles back over {upper.name}.")


def samples(shell: Shell) -> Array:
    """Return coordinates strictly between the edges, from the top down, closer near the edges."""
    top, base = shell.span
    shares: Array = np.sin(np.linspace(0, np.pi / 2, _SAMPLES)[1:-1]) ** 2
    return top + (base - top) * shares


def zero_inside(shell: Shell, expression: sp.Expr) -> float | None:
    """Return a coordinate between the edges at which the expression crosses or touches zero."""
    at, function = samples(shell), shell.function(expression)
    values = function(at)
    if (crossings := np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) <= 0)).size:
        from scipy.optimize import brentq  # slow to import, and a sound meridian never needs it

        low, high = at[crossings[0] : crossings[0] + 2]
        return float(brentq(lambda u: np.nan_to_num(function(u)), low, high, disp=False))
    size = np.abs(values)
    # Beside a zero the samples rise steeply, which tells it from an ordinary minimum.
    rim = np.maximum(size[:-2], size[2:])
    for dip in np.flatnonzero(
        (size[1:-1] <= np.minimum(size[:-2], size[2:])) & (rim > 2 * size[1:-1])
    ):
        place, least = _lowest(function, np.sign(values[0]), at[dip], at[dip + 2])
        if least < 1e-4 * rim[dip]:
            return place
    return None


def critical_parts(*expressions: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """Yield the parts at whose zeros an expression has a pole, a corner or a branch point."""
    for node in sp.postorder_traversal(sp.Tuple(*expressions)):
        if not (node.args and node.args[0].has(variable)):
            continue
        inner = node.args[0]
        is_root_or_pole = node.is_Pow and not (node.exp.is_integer and node.exp.is_positive)
        if is_root_or_pole or isinstance(node, sp.log | sp.Abs | sp.coth | sp.csch):
            yield inner
        elif isinstance(node, sp.tan | sp.sec):
            yield sp.cos(inner)
        elif isinstance(node, sp.cot | sp.csc):
            yield sp.sin(inner)
        elif isinstance(node, sp.asin | sp.acos | sp.acosh | sp.atanh):
            yield 1 - inner**2


def _lowest(
    function: Callable[[ArrayLike], Array], sign: float, start: float, end: float
) -> tuple[float, float]:
    from scipy.optimize import minimize_scalar

    best = minimize_scalar(
        lambda share: sign * function(start + share * (end - start)),
        bounds=(0, 1),
        method="bounded",
        options={"xatol": 1e-9},
    )
    return float(start + best.x * (end - start)), float(best.fun)


def _place(shell: Shell, coordinate: float) -> str:
    rounded = 0.0 if abs(coordinate) < 1e-9 * np.ptp(shell.span) else coordinate
    return f"{shell.coordinate} = {rounded:.6g}"


def _check_powers(shell: Shell) -> None:
    """The parser limits the powers that are numbers. These are the ones in the parameters."""

    def degree(node: sp.Expr) -> float:
        inner = max(map(degree, node.args), default=1.0)
        if node.is_Pow and not node.exp.has(shell.coordinate):
            return inner * max(1.0, abs(shell.number(node.exp)))
        return inner

    for key in ("r", "z", *EDGES):
        if degree(getattr(shell, key)) > _HIGHEST_DEGREE:
            raise InputError(
                f"{key}: with these parameters, its powers reach a degree above {_HIGHEST_DEGREE}."
            )


def _check_real_and_smooth(shell: Shell) -> None:
    at = samples(shell)
    for key, part in (("r", shell.r), ("z", shell.z)):
        if any(node.has(shell.coordinate) for node in part.atoms(*_NOT_SMOOTH)):
            raise InputError(
                f"{key} must be one smooth curve, without min, max, %, // and comparisons. "
                "Give a meridian of several curves as `parts`."
            )
        places = np.concatenate([at, shell.span])
        values = np.append(shell.function(part)(at), [shell.at_edge(part, e) for e in EDGES])
        for bad, fault in ((np.isnan(values), "not real"), (np.isinf(values), "not finite")):
            if bad.any():
                raise InputError(
                    f"{key} is {fault} at {_place(shell, places[bad][-1])}. "
                    "Choose top, base and the parameters so that the meridian exists between them."
                )
    for part in critical_parts(shell.r, shell.z, variable=shell.coordinate):
        if (place := zero_inside(shell, part)) is not None:
            raise InputError(_break_in(shell, place))


def _break_in(shell: Shell, place: float) -> str:
    """Tell what happens at a critical place, from the points at two distances on each side."""
    offsets = np.multiply.outer([1e-3, 1e-6], [-2, -1, 1, 2]) * np.ptp(shell.span)
    r, z = shell.points(place + offsets)
    gaps = np.hypot(r[:, 2] - r[:, 1], z[:, 2] - z[:, 1])
    chords = np.diff(r + 1j * z)
    turns = np.abs(np.angle(chords[:, 2] * chords[:, 0].conj()))
    where = _place(shell, place)
    if not gaps[1] < 0.7 * gaps[0]:
        return f"The meridian has a pole or a gap at {where}. Keep top and base on one side of it."
    if turns[1] > 0.7 * turns[0] + 1e-6:
        return f"The meridian has a corner at {where}. Give its two sides as `parts`."
    return (
        f"The meridian's tangent is continuous at {where}, but a root or abs passes through zero "
        "there, so no one formula holds on both sides. Give them as `parts`."
    )


def _check_clear_of_axis(shell: Shell) -> None:
    r_top, r_base = shell.points(shell.span)[0]
    place = zero_inside(shell, shell.r)
    if place is not None or min(r_top, r_base) < 0:
        fault = (
            "lies beyond the axis (r < 0)"
            if place is None
            else f"crosses or touches the axis at {_place(shell, place)}"
        )
        raise InputError(
            f"The meridian {fault}. Keep r positive; only an end may lie on the axis, "
            'and can be given exactly, as in top = "pi/2".'
        )


def _check_one_way(plate: Shell) -> None:
    if plate.is_cylinder:
        raise InputError(f"Neither r nor z depends on {plate.coordinate}, so this is no meridian.")
    if (place := zero_inside(plate, plate.r.diff(plate.coordinate))) is not None:
        raise InputError(f"The flat meridian turns back at {_place(plate, place)}.")


def _check_descends(shell: Shell) -> None:
    at = samples(shell)
    r, z = shell.points(np.concatenate([shell.span, at]))
    dr, dz = (part.diff(shell.coordinate) for part in (shell.r, shell.z))
    if (place := zero_inside(shell, dz)) is None:
        second_radius = shell.r * sp.sqrt(1 + (dr / dz) ** 2)
        radii = np.append(
            [shell.at_edge(second_radius, edge) for edge in EDGES],
            shell.function(second_radius)(at),
        )
        flat = radii > _FLAT * max(r.max(), np.ptp(z))
        place = np.concatenate([shell.span, at])[flat][0] if flat.any() else None
    if place is not None:
        raise InputError(
            f"The meridian is flat at {_place(shell, place)}, where membrane forces cannot carry "
            "a load. Choose top and base so that z falls all the way from one to the other. "
            "A part with a constant z is a plate, and is allowed."
        )
    if z[0] < z[1]:
        raise InputError(
            f"The top (z = {z[0]:.6g}) lies below the base (z = {z[1]:.6g}), and z points up. "
            "Swap top and base, or change the sign of z."
        )
