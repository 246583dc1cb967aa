"""The full bending solution of a shell of revolution."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...derivations.shell.loads import LOADS
from ...problems.errors import InputError
from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import SUPPORTS, Array, largest_radius
from ...problems.spelling import suggestion
from .boundary_problem import converged
from .segment import Loading, Profile, Segment

Varying = float | Callable[[float], float]
_MOST_POINTS = 10_000


class _Default(str):
    """Tells a word that the caller left out from the same word given."""


_OWN_SUPPORT = _Default("pinned")


def _unknown() -> Array:
    return np.array(np.nan)


@dataclass(frozen=True)
class Bending:
    """Arrays along the meridian. Forces and moments are per length of the parallel or meridian.

    Forces are positive in tension, and moments where they stretch the outer face. The normal
    points away from the axis, the rotation turns the downward tangent towards it, and the shear
    force acts along it on the part above. `part` holds the name of each point's part. The
    stresses are those of force and moment together, and `von_mises_stress` is the greater of the
    two faces'.
    """

    coordinate: Array
    r: Array
    z: Array
    radial_displacement: Array
    axial_displacement: Array
    normal_displacement: Array
    rotation: Array
    meridional_force: Array
    hoop_force: Array
    shear_force: Array
    meridional_moment: Array
    hoop_moment: Array
    part: NDArray[np.str_] = field(default_factory=lambda: np.array(""))
    thickness: Array = field(default_factory=_unknown)
    meridional_stress_outer: Array = field(default_factory=_unknown)
    meridional_stress_inner: Array = field(default_factory=_unknown)
    hoop_stress_outer: Array = field(default_factory=_unknown)
    hoop_stress_inner: Array = field(default_factory=_unknown)
    von_mises_stress: Array = field(default_factory=_unknown)


def von_mises(meridional: Array, hoop: Array) -> Array:
    return np.asarray(np.sqrt(meridional**2 - meridional * hoop + hoop**2))


def with_stresses(bending: Bending) -> Bending:
    """Return it with the stresses of its forces and moments."""
    t, equivalent = bending.thickness, []
    stresses: dict[str, Array] = {}
    for face, sign in (("outer", 1), ("inner", -1)):
        meridional = bending.meridional_force / t + sign * 6 * bending.meridional_moment / t**2
        hoop = bending.hoop_force / t + sign * 6 * bending.hoop_moment / t**2
        stresses |= {f"meridional_stress_{face}": meridional, f"hoop_stress_{face}": hoop}
        equivalent.append(von_mises(meridional, hoop))
    stresses["von_mises_stress"] = np.maximum(*equivalent)
    arrays: dict[str, Any] = {name: np.asarray(values) for name, values in stresses.items()}
    return replace(bending, **arrays)


def solve_bending(
    shell: Shell | CompoundShell,
    *,
    q: Varying | Mapping[str, Varying],
    thickness: Varying | Mapping[str, Varying],
    modulus: float,
    poisson: float,
    load: str = "self_weight",
    support: str = _OWN_SUPPORT,
    at: ArrayLike | Mapping[str, ArrayLike] | None = None,
    level: float | None = None,
) -> Bending:
    """Solve the Kirchhoff-Love equations for a shell, with its rings and its support.

    `load` is "self_weight", "snow", "pressure", "ring", or "liquid" up to the height `level`, by
    default the top. `support` is "pinned", "clamped", "roller" (held axially) or "guided" (axially
    and against rotation), by default the one that the shell names. `q` and `thickness` are numbers
    or functions of the coordinate, or give one for each part by name. A part's factor multiplies
    its thickness and its weight. `at` lists coordinates, for several parts by name; the default
    resolves the edge zones. The mesh is halved until displacements and stresses change by less than
    1e-6 of their largest values.
    """
    if not isinstance(shell, Shell | CompoundShell):
        raise InputError(f"solve_bending takes a shell from read_problem, not {shell!r:.60}.")
    support = shell.support if support is _OWN_SUPPORT else support
    for what, name, known in (("load", load, LOADS), ("support", support, SUPPORTS)):
        if not isinstance(name, str) or name not in known:
            raise InputError(f"unknown {what} {name!r}. {suggestion(str(name), known)}")
    modulus, poisson = _number("modulus", modulus), _number("poisson", poisson)
    if not (0 < modulus < np.inf and -1 < poisson <= 0.5):
        raise InputError("modulus must be positive, and poisson above -1 and at most 0.5.")

    parts, surface = shell.parts, _surface(shell.parts[0], load, level)
    radius = largest_radius(parts)
    segments = [
        Segment(part, Loading(load, _intensity(p, part), surface), _wall(t, part, radius), poisson)
        for part, p, t in zip(
            parts, _for_each("q", q, parts), _for_each("thickness", thickness, parts), strict=True
        )
    ]
    wanted = _default_points(segments) if at is None else _given_points(parts, at)
    flat = [points.ravel() for points in wanted]
    results = {
        name: values if name.endswith(("force", "moment")) else values / modulus
        for name, values in converged(segments, support, shell.fittings, flat).items()
    }
    results["coordinate"] = np.concatenate(flat)
    results["thickness"] = np.hstack([s.thickness(u) for s, u in zip(segments, flat, strict=True)])
    results["r"], results["z"] = np.hstack([p.points(u) for p, u in zip(parts, flat, strict=True)])
    names = np.repeat([part.name for part in parts], [len(points) for points in flat])
    shape = next((w.shape for w in wanted if w.size == len(names)), names.shape)
    shaped = {name: values.reshape(shape) for name, values in results.items()}
    return with_stresses(Bending(**shaped, part=names.reshape(shape)))


def _number(name: str, value: Any) -> float:
    try:
        if not isinstance(value, str) and (isinstance(value, Real) or np.ndim(value) == 0):
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be one real number, not {value!r:.60}.")


def _surface(top: Shell, load: str, level: float | None) -> float:
    if level is None:
        return float(top.points(top.span[0])[1])
    if load != "liquid":
        raise InputError(f'level belongs to load="liquid", but the load is {load!r}.')
    if not np.isfinite(height := _number("level", level)):
        raise InputError(f"level = {height}, but it must be finite.")
    return height


def _check_part_names(what: str, given: Mapping[str, Any], parts: Sequence[Shell]) -> None:
    names = [part.name for part in parts]
    for name in given:
        if name not in names:
            raise InputError(f"{what}: unknown part {name!r}. {suggestion(str(name), names)}")


def _for_each(what: str, given: Any, parts: Sequence[Shell]) -> list[Any]:
    if isinstance(given, Mapping):
        _check_part_names(what, given, parts)
        if missing := [part.name for part in parts if part.name not in given]:
            raise InputError(f"{what} has no entry for the part {missing[0]!r}.")
        return [given[part.name] for part in parts]
    if callable(given) and len({part.coordinate.name for part in parts}) > 1:
        raise InputError(
            f"{what} is one function, but the parts have different coordinates. Give a number or "
            f"a function for each, as in {what}={{{parts[0].name!r}: ..., {parts[1].name!r}: ...}}."
        )
    return [given] * len(parts)


def _profile(what: str, given: Any, part: Shell) -> Profile:
    if not callable(given):
        value = _number(what, given)
        return lambda at: np.full(np.shape(at), value)

    def at_one(u: float) -> float:
        try:
            return _number(f"the result of {what}", given(float(u)))
        except TypeError as error:
            raise InputError(
                f"{what} must be a function of {part.coordinate} alone: {error}"
            ) from error

    return np.vectorize(at_one, otypes=[float])


def _intensity(given: Any, part: Shell) -> Profile:
    profile = _profile("q", given, part)

    def checked(at: Array) -> Array:
        if not np.isfinite(values := profile(at)).all():
            raise InputError("q must be finite.")
        return values

    return checked


def _wall(given: Any, part: Shell, radius: float) -> Profile:
    profile, factor = _profile("thickness", given, part), part.number(part.thickness)

    def checked(at: Array) -> Array:
        values = np.asarray(factor * profile(at))
        if (bad := ~((1e-7 * radius <= values) & (values <= radius / 5))).any():
            raise InputError(
                f"thickness = {values[bad][0]:g} on {part.name}, but thin-shell theory needs it "
                f"between 1e-7 and 1/5 of the largest radius, {radius:g}."
            )
        return values

    return checked


def _default_points(segments: Sequence[Segment]) -> list[Array]:
    density = int(np.clip(_MOST_POINTS / sum(len(s.mesh(1)) for s in segments), 1, 16))
    inner = (segment.coordinate(segment.mesh(density))[1:-1] for segment in segments)
    return [np.insert(s.shell.span, 1, at) for s, at in zip(segments, inner, strict=True)]


def _given_points(parts: Sequence[Shell], at: Any) -> list[Array]:
    if not isinstance(at, Mapping):
        if len(parts) > 1:
            raise InputError(f"at must name its parts, as in at={{{parts[-1].name!r}: [...]}}.")
        at = {parts[0].name: at}
    _check_part_names("at", at, parts)
    wanted = [_inside(part, at.get(part.name, [])) for part in parts]
    if not 0 < (count := sum(points.size for points in wanted)) <= _MOST_POINTS:
        raise InputError(f"at holds {count} points. Give from 1 to {_MOST_POINTS}.")
    return wanted


def _inside(part: Shell, at: ArrayLike) -> Array:
    try:
        wanted = np.asarray(at, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"at must hold values of {part.coordinate}, not {at!r:.60}.") from None
    low, high = sorted(part.span)
    slack = 1e-12 * (high - low)
    if (outside := ~((low - slack <= wanted) & (wanted <= high + slack))).any():
        raise InputError(
            f"at holds {part.coordinate} = {wanted[outside][0]:g}, which is not on the shell. "
            f"Give values from {low:g} to {high:g} for {part.name}."
        )
    return np.asarray(np.clip(wanted, low, high))
