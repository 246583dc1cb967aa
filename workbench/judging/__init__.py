"""Holds a generated module against the findings of its verification."""
