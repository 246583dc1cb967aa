"""From the values of a sequence in n to its formula. No mechanics.

pieces       one formula: a quotient of powers and geometric terms
guessing     finds a piece by undetermined coefficients, with `ratios` and `lines`
patterns     a formula by cases and periods, and the search for it
decisions    the shortest list of tests that picks each case
writer       a pattern in SymPy
annihilator  the recurrence that a pattern obeys
recurrence   solves three-term recurrences with constant coefficients
"""
