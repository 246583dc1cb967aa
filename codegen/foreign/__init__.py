"""Prints the kernels of a generated module in C and in JavaScript."""
