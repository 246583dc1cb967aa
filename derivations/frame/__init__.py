"""Frames and arches

The force method, on the joints and states of self-stress that `skeleton` finds.

problem    derives every output of a file: read this first
One member:  paths, loading, member, with `integrals`; `actions` are its unknowns for the skeleton
One frame:   single, with `symmetry` and `compatibility`
Any n:       family, with `chain`
Formulas:    notation, ratios, sections, outputs, steps

stepped_column and thermal_frame are entries of the catalogue that need no file.
"""
