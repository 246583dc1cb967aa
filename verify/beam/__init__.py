"""Finite-element models of beams under moving loads, and published values."""
