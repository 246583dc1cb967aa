"""Shells of revolution"""

from .bending import Bending, solve_bending
from .kirchhoff_love import bending_equations
from .problem import derive_problem
from .surface import Surface

__all__ = ["Bending", "Surface", "bending_equations", "derive_problem", "solve_bending"]
