"""Bonded parts as a plane-stress strip, and tied parts as bar elements."""

from collections.abc import Iterator, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from ..findings import Check, Figure, Finding, Limit, Published
from ..models import sketch
from ..models.prism import Array, load_prism

if TYPE_CHECKING:
    import matplotlib.figure

# Concrete's share of the width, and the printed position of the resultant in cm.
EXAMPLE = {0.5: 41.67, 0.6: 42.71, 0.7: 41.87, 0.8: 34.00}


def bonded(edges: Sequence[float], moduli: Sequence[float]) -> tuple[float, Array]:
    """Return where a unit force leaves a layered strip straight, and each layer's force."""

    def modulus(x: Array) -> Array:
        return np.take(moduli, np.searchsorted(edges, x) - 1)

    pull, turn = (load_prism([edges, [0, 0.5]], modulus, unit) for unit in np.eye(2))
    position = -pull.plate[1] / turn.plate[1]
    stress = (pull.stress + position * turn.stress).mean(axis=1)
    _, first = np.unique(np.searchsorted(edges, pull.points[0].mean(axis=1)), return_index=True)
    return position, stress[first] * np.diff(edges)


def bars(pieces: Sequence[tuple[int, int, float]]) -> tuple[Array, float]:
    """Hold node 0 and pull node 1 by one. Return each (node, node, EA/l)'s force, and the pull."""
    starts, ends, stiffnesses = map(np.array, zip(*pieces, strict=True))
    nodes = np.eye(max(*starts, *ends) + 1)[:, 1:]
    stretch = nodes[ends] - nodes[starts]
    displacement = np.linalg.solve(stretch.T * stiffnesses @ stretch, nodes[1])
    return stiffnesses * (stretch @ displacement), displacement[0]


def bonded_checks() -> Iterator[Finding]:
    strip: dict[str, Any] = {
        "model": "quadratic triangles in plane stress, between rigid end plates",
        "finite_elements": True,
        "tolerance": 1e-11,
        "reason": "round-off, amplified by solving for the displacements and differentiating them",
    }
    edges, moduli = [0.1, 0.25, 0.3, 0.7], [3e10, 2e11, 1e10]
    EA, centres = moduli * np.diff(edges), np.convolve(edges, [0.5, 0.5], "valid")
    position, forces = bonded(edges, moduli)
    yield Check("bonded_force", {"F": -7.0, "EA1": EA, "EA2": EA.sum() - EA}, -7 * forces, **strip)
    # The last two layers alone, then the first added to them.
    rest, _ = bonded(edges[1:], moduli[1:])
    inputs: dict[str, Any] = {
        "EA1": EA[:2],
        "x1": centres[:2],
        "EA2": [EA[1:].sum(), EA[2]],
        "x2": [rest, centres[2]],
    }
    yield Check("resultant_position", inputs, [position, rest], **strip)


def tied_checks() -> Iterator[Finding]:
    forces, elongation = bars([(0, 2, 3.0), (2, 1, 8.0), (0, 3, 2.0), (3, 4, 5.0), (4, 1, 0.5)])
    inputs = {"F": 6.0, "f1": 1 / 3 + 1 / 8, "f2": 1 / 2 + 1 / 5 + 1 / 0.5}
    yield Check("tied_force", inputs, 6 * forces[0], model="bar elements", finite_elements=True)
    yield Check(
        "tied_elongation", inputs, 6 * elongation, model="bar elements", finite_elements=True
    )


def published(functions: ModuleType) -> Iterator[Finding]:
    for share, printed in EXAMPLE.items():
        yield Published(
            f"resultant in a 60 cm bar, {share:.0%} concrete (20 GPa) beside steel (200 GPa), cm",
            printed,
            functions.resultant_position(
                20 * share, 30 * share, 200 * (1 - share), 30 * (1 + share)
            ),
            0.005,
            "the two stiffnesses are subtracted where they should be added",
        )
    label = "n-part formula: share of EA = 1 beside unit lengths of EA = 1 and 10"
    yield Published(f"{label}, tied", 0.354839, functions.tied_force(1.0, 2.0, 1.1), 5e-7)
    for beside in (1.0, 10.0):
        yield Published(
            f"{label}, bonded, along EA = {beside:g}",
            0.354839,
            functions.bonded_force(1.0, 1.0, beside),
            5e-7,
            "the formula holds only for parts that are tied at their ends",
        )


def draw(figure: "matplotlib.figure.Figure") -> None:
    axes = sketch.canvas(figure, 121, "bonded")
    for bottom, top, colour, name in [(0, 0.7, sketch.SOLID, 1), (0.7, 1.2, sketch.TINT, 2)]:
        sketch.block(axes, (0, bottom), (3, top), colour)
        sketch.label(axes, (1.5, (bottom + top) / 2), f"$EA_{name}$ at $x_{name}$")
    sketch.arrow(axes, (3, 0.8), (3.7, 0.8))
    sketch.arrow(axes, (0, 0.8), (-0.7, 0.8))
    sketch.label(axes, (3.9, 0.8), "$F$", sketch.LOAD)

    axes = sketch.canvas(figure, 122, "tied at the ends")
    sketch.block(axes, (0, 0), (3, 0.4))
    sketch.block(axes, (0, 0.8), (1.2, 1.1), sketch.TINT)
    sketch.block(axes, (1.2, 0.7), (3, 1.2), sketch.TINT)
    for end, outward in [(0, -1), (3, 1)]:
        sketch.block(axes, (end, -0.05), (end + 0.08 * outward, 1.25), sketch.INK)
        sketch.arrow(axes, (end, 0.6), (end + 0.7 * outward, 0.6))
    sketch.label(axes, (3.9, 0.6), "$F$", sketch.LOAD)
    sketch.label(axes, (1.5, 0.2), "$f_1$")
    sketch.label(axes, (2.1, 0.95), r"$f_2=\Sigma\, l/EA$")


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Figure("The two ways of joining the parts.", draw, size=(7.0, 1.6), lead=True)
    yield from bonded_checks()
    yield from tied_checks()
    yield from (Limit(name, low=0) for name in ("EA1", "EA2", "f1", "f2"))
    yield from published(functions)
