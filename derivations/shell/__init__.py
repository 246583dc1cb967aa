"""Shells of revolution"""

from ...released import forwarding
from .kirchhoff_love import bending_equations
from .problem import derive_problem
from .surface import Surface

__all__ = ["Surface", "bending_equations", "derive_problem"]
__getattr__ = forwarding(__name__)
