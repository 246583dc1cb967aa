"""Beams of any layout, from their files: load cases, influence lines, modes and buckling."""

from .problem import derive_problem, derive_vibration

__all__ = ["derive_problem", "derive_vibration"]
