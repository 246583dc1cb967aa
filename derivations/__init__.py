"""SymPy derivations: problems in, Formula records out."""

from .formula import Argument, Condition, Derivation, Evidence, Formula, Root, Step

__all__ = ["Argument", "Condition", "Derivation", "Evidence", "Formula", "Root", "Step"]
