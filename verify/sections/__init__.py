"""Checks of the cross-section properties."""
