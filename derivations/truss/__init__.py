"""Regular trusses.

Formulas for every n are found from exact solutions for successive n, and confirmed on others.

bar          the pin-ended bar, for `skeleton`
family       derives every output of a file: read this first
outputs      displacements, forces and reactions; `singular` guards them near a mechanism
curves       displacements of many joints in one function
asymptotics  their leading terms, and `depth` their best depths
frequency    bounds on the first frequency, with `influence`
motion       how a mechanism moves
certificate  what the checker of proofs is given, with `rigidity_order`
steps        what the report says of the method
"""

from .family import derive_problem

__all__ = ["derive_problem"]
