"""Checks of the pipe, residual and forming stresses."""
