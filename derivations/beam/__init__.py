"""Beams

Transfer matrices carry the state (w, theta, M, V) along the beam. Multiplied out they would lose
all digits on a long foundation, so their 2 by 2 minors are carried: the compound-matrix method.

problem      the formulas of a file: read this first, with `ranges`, `sizes` and `steps`
parts        a beam as a row of spans, joints and loads; `pattern` finds its repeating cells
equation     the beam's equation, and that of the minors
krylov       its solutions on one span, and `particular` those under a load
transfer     the matrices of each part, and `crossing` which of them a part needs
cells        many equal cells at once, from their `cell_matrix`: `supported_cells`, or
             `sprung_cells` with `cell_powers`, `cell_loads` and `chebyshev`
sweep        from both ends to a `station`, where `response` reads the state off
solution     solves the beam at `anchors`, and carries the state from there to a position
stretches    where the results are smooth, for their extremes
handbook     the same in exact polynomials, for a short beam
spectrum     frequencies and buckling loads, by counting
script       how the routines are written down
"""

from .problem import derive_problem, derive_vibration

__all__ = ["derive_problem", "derive_vibration"]
