"""A beam's formulas as its readers are shown them: the method of initial parameters.

shown        hands them to the compiled records: read this first
statics      the formulas of a load case, with the values of its `unknowns`
chain        a beam as nodes, and uniform stretches between them
section      the solutions of the beam's equation on a stretch, and `loads` those of its loads
conditions   the equations that join the stretches
elimination  solves them, in named steps where that would be long; `notation` holds the names
ratios       a run of equal cells, in powers of its ratios
spans        a stretch's formula in its own coordinate
greatest     the reactions and the greatest values, for the top of a report
spectra      frequencies, modes and buckling factors
"""
