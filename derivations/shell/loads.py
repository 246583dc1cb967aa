"""The load cases, as force per area of the middle surface for q = 1."""

from dataclasses import dataclass

import sympy as sp

sin_phi, cos_phi = sp.symbols("sin_phi cos_phi", real=True)


@dataclass(frozen=True)
class Load:
    """`outward` acts away from the axis and `upward` along it. `meaning` says what q is."""

    outward: sp.Expr
    upward: sp.Expr
    meaning: str

    @property
    def normal(self) -> sp.Expr:
        along_normal = self.outward * sin_phi + self.upward * cos_phi
        return along_normal.subs(sin_phi**2, 1 - cos_phi**2)


LOADS = {
    "self_weight": Load(sp.S.Zero, -sp.S.One, "weight per area of the middle surface"),
    "snow": Load(sp.S.Zero, -abs(cos_phi), "weight per area of the horizontal projection"),
    "pressure": Load(sin_phi, cos_phi, "pressure from inside, along the outward normal"),
}
