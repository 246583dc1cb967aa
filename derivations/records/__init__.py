"""The records that a derivation hands on, and what goes with them. No mechanics.

formula       Formula, Argument, Derivation and their parts: read this first
root          the root of an equation, and `recurrence`: equations for indexed unknowns
writing_out   a formula with its steps and values put in; `linear_system` solves its recurrence
plain         a formula without the tactics of its evaluation
storage       formulas as text, and back
definitions   the named values of a formula, as they are written down
routine       a function with several results, which formulas call
tridiagonal   a sum over the solution of a recurrence, as a node of a formula
damped_sum, whole_bessel   two special functions that the plates need, as nodes likewise
ranges        a formula's valid range, as conditions and as words
symbols       the customary symbols of results
substitution  confirms that a solution meets its equations
exact         a formula's value in many digits
typeset       LaTeX for a page, with `lettering` and `radicals`
"""
