"""Checks of truss formulas against a direct-stiffness model."""

from .checks import verify_problem

__all__ = ["verify_problem"]
