"""The full bending solution of shells of revolution."""

from .bending import Bending, solve_bending

__all__ = ["Bending", "solve_bending"]
