"""Confirms a truss's formulas for every n, from its description and a certificate."""

from .checker import Proof, check, outputs
from .identities import DisprovedError, GapError

__all__ = ["DisprovedError", "GapError", "Proof", "check", "outputs"]
