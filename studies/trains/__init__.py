"""Whole trains on a beam: their response at any place and time, and its envelope."""

from ...problems.trains import Train, hslm, read_axles
from .extremes import envelope
from .superposition import response

__all__ = ["Train", "envelope", "hslm", "read_axles", "response"]
