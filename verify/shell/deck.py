"""A shell's wall as an axisymmetric solid, in an input deck for Abaqus or CalculiX."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...problems.shell import CompoundShell, Shell
from ...problems.shell.description import Array, Fittings
from ..findings import Deck, Probe
from .element import WallSection
from .facets import Case, Facets
from .membrane import solve_membranes

_LAYERS = 2
_ROW = 2 * _LAYERS + 1
# The corners, then the mid-sides, of an eight-node element in the grid of nodes.
_CORNERS = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))


def solid_points(facets: Facets, thickness: float, across: int) -> Array:
    """Return a grid of points in the wall: [node of the meridian, inside to outside, (r, z)]."""
    offsets = np.linspace(-thickness / 2, thickness / 2, across)[:, None]
    return np.asarray(np.c_[facets.r, facets.z][:, None] + offsets * facets.normal[:, None])


def middle_node(row: int) -> int:
    """Return the deck's number for a node of the meridian, counted through all parts."""
    return row * _ROW + _LAYERS + 1


def _joined_points(parts: Sequence[Facets], thickness: float) -> Array:
    """Return one grid for all parts. At a junction they share the mean of their two rows."""
    grids = [solid_points(part, thickness * part.factor, _ROW) for part in parts]
    for upper, lower in pairwise(grids):
        shift = (lower[0] - upper[-1]) / 2
        # The shift fades over some rows, so that a kink turns no element inside out.
        for grid, sign in ((upper[::-1], 1), (lower, -1)):
            reach = np.hypot(*(grid[:, _LAYERS] - grid[0, _LAYERS]).T) / np.abs(shift).max(
                initial=1e-300
            )
            grid += sign * shift * np.clip(1 - reach / 4, 0, 1)[:, None, None]
    return np.concatenate([grids[0], *(grid[1:] for grid in grids[1:])])


def deck_text(
    parts: Sequence[Facets], section: WallSection, q: float, printed: Sequence[int]
) -> str:
    """Return the deck for a clamped shell under its own weight, with two facets to an element."""
    points = _joined_points(parts, section.thickness)
    number = np.arange(points[..., 0].size).reshape(-1, _ROW) + 1
    elements = [
        [number[row + down, layer + out] for down, out in _CORNERS]
        for row in range(0, len(number) - 2, 2)
        for layer in range(0, _ROW - 2, 2)
    ]
    used = sorted({node for element in elements for node in element})
    lines = [
        "*NODE",
        *(f"{n}, " + ", ".join(f"{x:.12e}" for x in points.reshape(-1, 2)[n - 1]) for n in used),
        "*ELEMENT, TYPE=CAX8R, ELSET=WALL",
        *(", ".join(map(str, [k, *element])) for k, element in enumerate(elements, 1)),
        "*NSET, NSET=BASE",
        ", ".join(map(str, number[-1])),
        "*NSET, NSET=PROBES",
        ", ".join(map(str, printed)),
        "*MATERIAL, NAME=WALL",
        "*ELASTIC",
        f"{section.modulus:.12e}, {section.poisson:.12e}",
        "*DENSITY",
        f"{q / section.thickness:.12e}",
        "*SOLID SECTION, ELSET=WALL, MATERIAL=WALL",
        "*BOUNDARY",
        "BASE, 1, 2",
        "*STEP",
        "*STATIC",
        "*DLOAD",
        "WALL, GRAV, 1., 0., -1., 0.",
        "*NODE PRINT, NSET=PROBES",
        "U",
        "*END STEP",
    ]
    return "\n".join(lines) + "\n"


def has_deck(shell: Shell | CompoundShell) -> bool:
    """The deck is of a curved wall that stands on its base, under its own weight."""
    is_plain = shell.fittings == Fittings(held=len(shell.parts))
    return is_plain and "self_weight" in shell.loads and not any(p.is_flat for p in shell.parts)


def probed_deck(shell: Shell | CompoundShell, outlines: Sequence[Facets]) -> Deck:
    """Return a deck with a wall so thin that the edge zones die away well before its probe."""
    parts, q = [outline.coarsened(512) for outline in outlines], 1000.0
    index = int(np.argmax([part.arc[-1] for part in parts]))
    facets, section = parts[index], WallSection(1.0, 3e10, 0.2)
    state = solve_membranes(parts, section, [Case("self_weight")])[index]
    meridional, hoop = state["meridional_force"][0], state["hoop_force"][0]
    shape, rows = facets.shape(), np.arange(160, 353, 2)
    # Where the hoop strain is about to change sign, a relative tolerance would mean nothing.
    clarity = np.abs(hoop - section.poisson * meridional) / (np.abs(hoop) + np.abs(meridional))
    row = int(rows[np.argmax(clarity[rows] * np.sin(np.pi * rows / 512))])
    curvatures = np.abs([shape["hoop_curvature"], shape["meridional_curvature"]])[:, rows - 1]
    thickness = min(1 / (300 * curvatures.max()), (facets.arc[-1] / 36) ** 2 * curvatures[0].min())
    section = replace(section, thickness=float(f"{thickness / facets.factor:.2g}"))

    # The inner face must stay clear of the axis, so a crown gets a small opening.
    first = min(2 * int(np.argmax(parts[0].r[::2] > section.thickness * parts[0].factor)), 64)
    parts[0] = Facets.of(shell.parts[0], parts[0].coordinate[first:])
    part, node = shell.parts[index], middle_node(512 * index + row - first)
    name, u = "radial_displacement_self_weight", part.coordinate.name
    inputs = {u: facets.coordinate[row], "q": q} | shell.values | vars(section)
    if isinstance(shell, Shell):
        inputs[f"{u}_top"] = parts[0].coordinate[0]
    else:
        name = f"{part.name}_{name}"
    # Bending away from the edges, and the solid's own error, are of the order of t/R.
    probe = Probe(name, {key: float(x) for key, x in inputs.items()}, node, (1, 0, 0), 1e-2)
    return Deck("self_weight", deck_text(parts, section, q, [node]), [probe])
