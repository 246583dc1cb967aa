"""Finite-element models that more than one topic uses."""
