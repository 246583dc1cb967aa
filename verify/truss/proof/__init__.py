"""Confirms a truss's formulas for every n, from its description and a certificate.

checker     the steps of a proof: read this first
statics     equilibrium and work, for the `bar`, at the `classes` of joints
redundancy  the states of self-stress are complete; `recurrence` handles rows of them
rigidity    joints are fixed one by one, each by a `patch` of bars
sums, identities   closed sums, and deciding that a value is zero
"""

from .checker import Proof, check, outputs
from .identities import DisprovedError, GapError

__all__ = ["DisprovedError", "GapError", "Proof", "check", "outputs"]
