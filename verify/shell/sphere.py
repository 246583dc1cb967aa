"""The textbook forces in a closed spherical dome."""

from collections.abc import Iterator
from types import ModuleType

import sympy as sp

from ..findings import Finding, PublishedFormula


def verify(functions: ModuleType) -> Iterator[Finding]:
    R, q, phi = sp.symbols("R q phi")
    for function, printed in (
        ("meridional_force_self_weight", -q * R / (1 + sp.cos(phi))),
        ("hoop_force_self_weight", q * R * (1 / (1 + sp.cos(phi)) - sp.cos(phi))),
        ("meridional_force_pressure", q * R / 2),
        ("hoop_force_pressure", q * R / 2),
    ):
        yield PublishedFormula(f"Textbook dome, {function}", function, printed, {"phi_top": 0})
