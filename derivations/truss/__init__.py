"""Regular trusses.

Formulas for every n are found from exact solutions for successive n, and confirmed on others.
"""

from .family import derive_problem

__all__ = ["derive_problem"]
