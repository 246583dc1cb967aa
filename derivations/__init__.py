"""SymPy derivations: problems in, Formula records out.

records/, algebra/ and sequences/ hold no mechanics. skeleton/ has what trusses share with other
structures of joints and members. Each other folder is a topic of the catalogue.
"""

from .records.formula import Argument, Condition, Derivation, Evidence, Formula, Root, Step

__all__ = ["Argument", "Condition", "Derivation", "Evidence", "Formula", "Root", "Step"]
