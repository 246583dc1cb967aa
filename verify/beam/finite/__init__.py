"""Checks of a beam file's functions against Hermite elements."""

from .checks import verify_problem

__all__ = ["verify_problem"]
