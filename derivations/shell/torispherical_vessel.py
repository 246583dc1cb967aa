"""The torispherical vessel, whose knuckle keeps the bending functions that were released."""

from ...problems.files import catalogue_problem
from ..records.formula import Derivation
from .problem import derive_problem


def derive() -> Derivation:
    return derive_problem(catalogue_problem("torispherical_vessel"), keeps_refusing=True)
