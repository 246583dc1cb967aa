"""Plates

equation          Kirchhoff's equation, its moments and its edges: read this first
rectangular_plate the entry, from these:
  levy            one harmonic between two simple edges; `levy_sums` evaluates the series
  clamped         all four edges clamped, by superposition; `clamped_sums` evaluates it
  rectangle_modes frequencies and buckling loads, and `clamped_modes`
circular_plate, annular_plate   the other two entries, with `polar`, `annulus_sums`, `polar_modes`
counting          finds the j-th eigenvalue by counting, so that none is missed
indexed_steps     steps such as A[m], inside a sum
series            Taylor's polynomials, and Gauss's rules for a sum
"""
