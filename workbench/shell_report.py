"""What opens a shell's page: its greatest stresses, and for which walls its closed forms answer."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from types import ModuleType
from typing import Any

import numpy as np

from ..problems.errors import InputError
from ..problems.shell import CompoundShell, Shell
from ..problems.shell.compound import leading_load
from ..problems.shell.description import largest_radius
from ..studies.shell import Bending
from ..studies.shell.output import TITLES, draw_stresses, place_text
from ..studies.shell.peaks import Wall, greatest, under_loads
from ..verify.findings import Figure, Finding, Note, Table

_POISSON = 0.3
_SLENDERNESS = (20, 50, 100, 300, 1000)  # the largest radius over the thickness
_USUAL = 100
_Solve = Callable[[str, float], Bending]


def stress_findings(shell: Shell | CompoundShell, functions: ModuleType) -> Iterator[Finding]:
    radius = largest_radius(shell.parts)
    thickest = max(part.number(part.thickness) for part in shell.parts)
    walls = {k: float(f"{radius / k:.3g}") for k in _SLENDERNESS if 5.1 * thickest < k}
    walls = walls or {_USUAL: radius / (_USUAL * thickest)}
    usual = walls.get(_USUAL, min(walls.values()))
    solve = cache(lambda load, t: under_loads(shell, {load: 1.0}, Wall(t, 1.0, _POISSON)))
    try:
        yield from _greatest_stresses(shell, solve, usual)
        if isinstance(shell, CompoundShell):
            yield Note(" ".join(_reach(shell, part, functions) for part in shell.parts), leads=True)
            yield _by_thickness(shell, functions, solve, list(walls.values()))
    except InputError as error:
        yield Note(f"The full equations give no stress for this shell: {error}", leads=True)


def _greatest_stresses(shell: Shell | CompoundShell, solve: _Solve, t: float) -> Iterator[Finding]:
    first = leading_load(shell)
    has_ring_load = shell.fittings.loaded > 0 or not shell.parts[0].is_closed
    loads = [first, *(x for x in shell.loads if x != first and (x != "ring" or has_ring_load))]
    rows: list[list[str | float]] = [
        [
            load.replace("_", " "),
            *(f"{x.value:.4g} ({place_text(x, shell)})" for x in greatest(solve(load, t)).values()),
        ]
        for load in loads
    ]
    given = ", ".join(f"{name} = {x:.6g}" for name, x in (shell.values | {"thickness": t}).items())
    yield Table(
        f"The greatest stresses by the full bending equations, for {given}, Poisson's ratio "
        f"{_POISSON} and q = 1{', with liquid up to the top' * ('liquid' in loads)}. Multiply a "
        "stress by q, and the displacement by q over Young's modulus. The command closedform "
        "bend gives them for your own values.",
        ["Load", *(title[0].upper() + title[1:] for title in TITLES.values())],
        rows,
        leads=True,
    )
    caption = f"The stresses under {first.replace('_', ' ')}, for the values of that table."
    yield Figure(caption, partial(draw_stresses, solve(first, t)), (8, 5))


def _answers(shell: CompoundShell, part: Shell, functions: ModuleType, t: Any) -> Any:
    """Tell for each thickness, and each of some points on a part, whether its stress is given."""
    load = leading_load(shell)
    function = getattr(functions, f"{part.name}_hoop_stress_{load}", None)
    at = np.linspace(*part.span, 17)
    if function is None:
        return np.zeros((len(t), len(at)), bool)
    inputs = shell.values | {part.coordinate.name: at, "q": 1, "poisson": _POISSON}
    if load == "liquid":
        inputs[shell.free_name("level")] = shell.parts[0].points(shell.parts[0].span[0])[1]
    return ~np.isnan(function(**inputs, thickness=np.reshape(t, (-1, 1)), invalid="nan"))


def _reach(shell: CompoundShell, part: Shell, functions: ModuleType) -> str:
    radius = largest_radius(shell.parts)

    def thickest(of_points: Callable[..., Any]) -> float:
        """Narrow the step between the last wall that is answered and the first that is not."""
        low, high = radius / 1e5, radius
        for _ in range(3):
            tried = np.geomspace(low, high, 12)
            is_answered = of_points(_answers(shell, part, functions, tried), axis=1)
            if not (count := int(np.cumprod(is_answered).sum())):
                return 0.0
            low, high = tried[count - 1], tried[min(count, len(tried) - 1)]
        step = 10 ** np.floor(np.log10(low) - 1)
        return float(np.floor(low / step) * step)

    everywhere, somewhere = thickest(np.all), thickest(np.any)
    if not somewhere:
        return f"The stress of {part.name} has no closed form."
    if not everywhere:
        return (
            f"The stress of {part.name} is given only in places, up to thickness = {somewhere:.2g}."
        )
    text = f"The stress of {part.name} is given up to thickness = {everywhere:.2g}"
    return (
        text
        + f", and away from its edges up to {somewhere:.2g}" * (somewhere > 1.2 * everywhere)
        + "."
    )


def _by_thickness(
    shell: CompoundShell, functions: ModuleType, solve: _Solve, walls: list[float]
) -> Table:
    load, columns = leading_load(shell), []
    for part in shell.parts:
        is_whole = _answers(shell, part, functions, walls).all(axis=1)
        peaks = (greatest(solve(load, t), part.name)["von_mises_stress"].value for t in walls)
        columns.append(
            [f"{x:.4g}{' *' * (not own)}" for x, own in zip(peaks, is_whole, strict=True)]
        )
    return Table(
        f"The greatest von Mises stress of each part over q, under {load.replace('_', ' ')}, by "
        "the full equations. Where it has a star, the closed form refuses some or all of the part.",
        ["Part", *(f"thickness = {t:g}" for t in walls)],
        [[part.name, *own] for part, own in zip(shell.parts, columns, strict=True)],
        leads=True,
    )
