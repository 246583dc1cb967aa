"""How thin a wall must be for its waves to be short beside the lengths of its meridian."""

import numpy as np

from ...problems.shell.description import Array
from .facets import Facets


def thin_enough(outline: Facets) -> float:
    """Return a thickness whose decay length is short beside every length of the geometry."""
    radius, change, ripple = _variations(outline.coarsened(128))
    sine, cosine = outline.normal[outline.edges].T
    at_edges = outline.r[outline.edges] / sine / (150 + 300 * (cosine / sine) ** 2)
    inside = radius / np.maximum(60 * change + 1e-9, (20 * ripple) ** (2 / 3))
    return float(min(at_edges.min(), inside.min(), (outline.wave_span() / 16) ** 2))


def is_rough(outline: Facets, edge: int) -> bool:
    """Tell whether the shape changes ever faster towards an edge, as the mesh is refined."""
    coarse, fine = (_variations(outline.coarsened(count))[1][edge] for count in (256, 512))
    return bool(outline.r[edge] > 0 and fine > 1.3 * coarse + 0.1)


def _variations(facets: Facets) -> tuple[Array, Array, Array]:
    """Return R₂ at the inner nodes, and the shape's rates of change over it, squared and cubed."""
    shape, arc = facets.shape(), facets.arc[1:-1]
    radius = -1 / shape["hoop_curvature"]
    ratio = -radius * shape["meridional_curvature"]
    first = radius * np.gradient(ratio, arc) / shape["normal_radial"]
    second = facets.r[1:-1] * np.gradient(first, arc)
    change = np.max([ratio**2, abs(first), abs(second)], axis=0)
    return radius[4:-4], change[4:-4], abs(radius * np.gradient(second, arc))[4:-4]
