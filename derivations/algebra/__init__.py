"""Exact algebra, on FLINT. No mechanics.

field        rational functions of the lengths: read this first
elimination  sparse Gaussian elimination in them
relations    linear relations among columns, modulo a prime and exactly
squares      a sum of squared unknowns over many right sides
tidying      short forms of SymPy expressions
shortening   the form that a handbook would print, also with sines and exponentials
combination  a sum of coefficients times flexibilities, as a paper writes it
"""
