"""Trains: the built-in HSLM-A family, and a user's axle file."""

from .axle_file import read_axles
from .train import Train, hslm

__all__ = ["Train", "hslm", "read_axles"]
