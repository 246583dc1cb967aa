"""Checks of a beam file's functions against Hermite elements.

checks     all the findings: read this first
instances  the beams and values that are checked
model      the elements, on a `mesh`
statics    load cases and influence lines; `spectrum` frequencies and buckling; `limits` refusals
pictures   the sketch and the diagrams; `deck` writes input for CalculiX
continuous, footing, sleepers   further checks of the catalogue's entries
"""

from .checks import verify_problem

__all__ = ["verify_problem"]
