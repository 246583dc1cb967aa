"""A family's layout for every n at once, as sets of whole numbers with a formula on each.

lattice     the sets, by isl: read this first. `signs` parts them by a polynomial's sign
ring        exact values in letters; `values` adds roots and powers, and `vanishing` finds zeros
cases       an expression's value on each part of a set
incidence   which points are one joint; `geometry` has the bars' directions
transcript  a formula as text, and back
"""
