"""Shells of revolution

problem         the formulas of a file: read this first
surface         a meridian's geometry, in the terms of `algebra`; `geometry` has its formulas
builder         builds one shell's formulas, with `definitions` and the range in `domain`
membrane        the forces under each of the `loads`, and under a `liquid`
integrals       along the meridian, with `antiderivative` and `call_limit`
kirchhoff_love  the bending equations; `waves` solves them near an edge, for `edge_zone` and `tank`
parts           a shell in parts; `junctions` bends it, by `deformation`, `strip`, `compatibility`
printed_zones   the same for a reader, by `edge_forces`
stable_forms    forms that keep their digits, with `rounding`
pseudosphere, shell_fit   entries of the catalogue
"""

from ...released import forwarding
from .kirchhoff_love import bending_equations
from .problem import derive_problem
from .surface import Surface

__all__ = ["Surface", "bending_equations", "derive_problem"]
__getattr__ = forwarding(__name__)
