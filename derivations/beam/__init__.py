"""Beams, bridges and track

`finite` takes a user's beam file. The other files are the endless track under moving loads, and
spans under trains.
"""

from .finite import derive_problem

__all__ = ["derive_problem"]
