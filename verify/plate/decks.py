"""Thin steel plates under a pressure, in input decks for Abaqus or CalculiX."""

import numpy as np

from ..findings import Deck, Probe
from ..shell.deck import deck_text, middle_node
from ..shell.element import WallSection
from ..shell.facets import Facets

_MODULUS, _POISSON, _THICKNESS, _PRESSURE = 2.1e11, 0.3, 0.004, 100.0
_MATERIAL = {
    "q": _PRESSURE,
    "D": _MODULUS * _THICKNESS**3 / (12 * (1 - _POISSON**2)),
    "nu": _POISSON,
}
# Shear and the layers along the edges add a share of the order of the thickness over the span.
_TOLERANCE = 1e-2
_CORNERS = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))


def rectangle_deck(edges: str, a: float = 1.0, b: float = 1.5, divisions: int = 24) -> Deck:
    """Return one in shell elements with eight nodes, with a probe in the middle."""
    size = 2 * divisions + 1
    number = np.arange(size**2).reshape(size, size) + 1
    elements = [
        [number[i + right, k + up] for right, up in _CORNERS]
        for i in range(0, size - 1, 2)
        for k in range(0, size - 1, 2)
    ]
    used = {node for element in elements for node in element}
    # An element that spans a clamped edge's boundary layer is too stiff, so those there are small.
    corners = (1 - np.cos(np.linspace(0, np.pi, divisions + 1))) / 2
    places = np.interp(np.arange(size) / 2, np.arange(divisions + 1), corners)
    sides = number[0], number[:, 0], number[-1], number[:, -1]
    held = {
        node: "3, 3"
        for kind, side in zip(edges, sides, strict=True)
        if kind == "s"
        for node in side
    }
    held |= {
        node: "1, 6"
        for kind, side in zip(edges, sides, strict=True)
        if kind == "c"
        for node in side
    }
    middle = number[divisions, divisions]
    lines = [
        "*NODE",
        *(
            f"{node}, {a * places[i]:.12g}, {b * places[k]:.12g}, 0"
            for (i, k), node in np.ndenumerate(number)
            if node in used
        ),
        "*ELEMENT, TYPE=S8R, ELSET=PLATE",
        *(", ".join(map(str, [k, *element])) for k, element in enumerate(elements, 1)),
        f"*NSET, NSET=PROBES\n{middle}",
        f"*MATERIAL, NAME=STEEL\n*ELASTIC\n{_MODULUS:g}, {_POISSON}",
        f"*DENSITY\n{_PRESSURE / _THICKNESS:g}",
        f"*SHELL SECTION, ELSET=PLATE, MATERIAL=STEEL\n{_THICKNESS}",
        "*BOUNDARY",
        *(f"{node}, {freedoms}" for node, freedoms in held.items()),
        f"{middle}, 1, 2\n{number[divisions + 2, divisions]}, 2, 2",
        "*STEP\n*STATIC\n*DLOAD\nPLATE, GRAV, 1., 0., 0., -1.",
        "*NODE PRINT, NSET=PROBES\nU\n*END STEP",
    ]
    inputs = {"x": a / 2, "y": b / 2, "a": a, "b": b} | _MATERIAL
    probe = Probe(f"deflection_{edges}_uniform", inputs, int(middle), (0, 0, -1), _TOLERANCE)
    return Deck(f"{edges}_uniform", "\n".join(lines) + "\n", [probe])


def round_deck(function: str, free: float, clamped: float, radii: dict[str, float]) -> Deck:
    """Return one of an axisymmetric solid between two radii, with a probe at the free one."""
    r = np.linspace(free, clamped, 401)
    facets, node = Facets(r, r, 0 * r, 0 * r), middle_node(0)
    text = deck_text([facets], WallSection(_THICKNESS, _MODULUS, _POISSON), _PRESSURE, [node])
    probe = Probe(function, {"r": free} | radii | _MATERIAL, node, (0, -1, 0), _TOLERANCE)
    return Deck(function.removeprefix("deflection_"), text, [probe])
