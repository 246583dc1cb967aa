"""Independent models of the track, and of a span under trains.

tracks            the values that are checked
moving_frame      elements that travel with the load, or in `transient` at rest; see `banded`
state_space       the steady state by Schur's decomposition
travelling_axles  a span under a train
comparison, refusals, sketches, illustrations   what the entries' checks share

Each other file checks the entry of its name.
"""
