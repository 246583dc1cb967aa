"""A shell's wall as an axisymmetric solid, in an input deck for Abaqus or CalculiX."""

from collections.abc import Sequence

import numpy as np

from ...problems.shell import Shell
from ...problems.shell.description import Array
from ..findings import Deck, Probe
from .element import Section
from .facets import Facets

_LAYERS = 2
_ROW = 2 * _LAYERS + 1
# The corners, then the mid-sides, of an eight-node element in the grid of nodes.
_CORNERS = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))


def solid_points(facets: Facets, thickness: float, across: int) -> Array:
    """Return a grid of points in the wall: [node of the meridian, inside to outside, (r, z)]."""
    offsets = np.linspace(-thickness / 2, thickness / 2, across)[:, None]
    return np.asarray(np.c_[facets.r, facets.z][:, None] + offsets * facets.normal[:, None])


def middle_node(row: int) -> int:
    """Return the deck's number for a node of the meridian."""
    return row * _ROW + _LAYERS + 1


def deck_text(facets: Facets, section: Section, q: float, printed: Sequence[int]) -> str:
    """Return the deck for a clamped shell under its own weight, with two facets to an element."""
    points = solid_points(facets, section.thickness, _ROW)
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


def probed_deck(shell: Shell, facets: Facets) -> Deck:
    """Return a deck with a wall so thin that the edge zones die away well before its probe."""
    facets, q, poisson = facets.coarsened(512), 1000.0, 0.2
    meridional, hoop = facets.membrane_forces("self_weight")
    shape = facets.shape()
    rows = np.arange(160, 353, 2)
    # Where the hoop strain is about to change sign, a relative tolerance would mean nothing.
    clarity = np.abs(hoop - poisson * meridional) / (np.abs(hoop) + np.abs(meridional))
    row = int(rows[np.argmax(clarity[rows - 1] * np.sin(np.pi * rows / 512))])
    radii = (
        1 / np.abs([shape["hoop_curvature"], shape["meridional_curvature"] + 1e-300])[:, rows - 1]
    )
    thickness = min(radii.min() / 300, (facets.arc[-1] / 30) ** 2 / radii[0].max())
    section = Section(float(f"{thickness:.2g}"), 3e10, poisson)

    # The inner face must stay clear of the axis, so a crown gets a small opening.
    first = min(2 * int(np.argmax(facets.r[::2] > section.thickness)), 64)
    opened = Facets.of(shell, facets.coordinate[first:])
    u, node = shell.coordinate.name, middle_node(row - first)
    inputs = {u: facets.coordinate[row], f"{u}_top": opened.coordinate[0], "q": q}
    inputs = {key: float(value) for key, value in (inputs | shell.values | vars(section)).items()}
    # Bending away from the edges, and the solid's own error, are of the order of t/R.
    probe = Probe("radial_displacement_self_weight", inputs, node, (1, 0, 0), tolerance=1e-2)
    return Deck("self_weight", deck_text(opened, section, q, [node]), [probe])
