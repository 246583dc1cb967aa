"""Checks of truss formulas against a direct-stiffness model.

checks     all the findings: read this first
stiffness  the direct-stiffness method; `model` builds it for one n, at the values of `sampling`
results    what it expects of each function, with `depth` and `leading`; `ranges` has the refusals
drawing    the sketch, with `dimensions` and `dimension_lines`; `deck` writes input for CalculiX
proof/     the checker of proofs
"""

from .checks import verify_problem

__all__ = ["verify_problem"]
