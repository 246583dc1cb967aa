"""Checks of the frames."""
