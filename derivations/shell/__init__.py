"""Shells of revolution"""

from .kirchhoff_love import bending_equations
from .problem import derive_problem
from .surface import Surface

__all__ = ["Surface", "bending_equations", "derive_problem"]
