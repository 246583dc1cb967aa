"""Independent models of shells of revolution."""

from .problem import verify_problem

__all__ = ["verify_problem"]
