"""Gives a SymPy expression its value, by one walk over several kinds of number.

terms      an expression with its named definitions, as a graph without repeats
walk       the walk over that graph, and Ridders' method for roots
floats     the walk in floats: quick, for finding places
digits     the walk in mpmath: any function, to as many digits as are asked for
balls      the walk in Arb's balls, which enclose the true value with certainty

`simpler` restates functions in more basic ones. `quadrature` and `landmarks` serve integrals, and
`counted_roots` characteristic equations. `by_arb` has what mpmath would take too long over.
"""
