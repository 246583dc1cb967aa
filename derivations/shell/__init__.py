"""Shells of revolution

problem         the formulas of a file: read this first
surface         a meridian's geometry, in the terms of `algebra`; `geometry` has its formulas
builder         builds one shell's formulas, with `definitions` and the range in `domain`
membrane        the forces under each of the `loads`, and under a `liquid`
integrals       along the meridian, with `antiderivative` and `call_limit`
kirchhoff_love  the bending equations; `waves` solves them near an edge, for `edge_zone` and `tank`
parts           a shell in parts, with its `edges`; `strip` has a part's local values
part_bending    their moments and stresses, within `zone_range`
zones           what these two share: `printed_zones` is the formula, `junctions` its evaluation
compatibility   solves an edge of waves, as `edge_forces` does for a reader; with `deformation`
displacement_method   solves any other edge, by the `edge_stiffness` of waves, cylinders and `flat`
stable_forms    forms that keep their digits, with `rounding`
pseudosphere, shell_fit, torispherical_vessel   entries of the catalogue
"""

from ...released import forwarding
from .kirchhoff_love import bending_equations
from .problem import derive_problem
from .surface import Surface

__all__ = ["Surface", "bending_equations", "derive_problem"]
__getattr__ = forwarding(__name__)
