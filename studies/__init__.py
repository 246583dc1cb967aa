"""Numerical work for users, on top of the formulas."""
