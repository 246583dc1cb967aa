"""Checks of the natural frequencies."""
