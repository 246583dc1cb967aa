"""The load cases, as force per area of the middle surface for q = 1."""

from dataclasses import dataclass

import sympy as sp

sin_phi, cos_phi = sp.symbols("sin_phi cos_phi", real=True)
# Below the surface of a liquid, and 0 above it.
depth = sp.Symbol("d", real=True)


@dataclass(frozen=True)
class Load:
    """`outward` acts away from the axis and `upward` along it. `meaning` says what q is."""

    outward: sp.Expr
    upward: sp.Expr
    meaning: str
    unit: str = "Pa"

    @property
    def normal(self) -> sp.Expr:
        along_normal = sp.expand(self.outward * sin_phi + self.upward * cos_phi)
        return sp.expand(along_normal.subs(sin_phi**2, 1 - cos_phi**2))

    @property
    def tangential(self) -> sp.Expr:
        """Down the meridian."""
        return self.outward * cos_phi - self.upward * sin_phi


LOADS = {
    "self_weight": Load(sp.S.Zero, -sp.S.One, "weight per area of the middle surface"),
    "snow": Load(sp.S.Zero, -abs(cos_phi), "weight per area of the horizontal projection"),
    "pressure": Load(sin_phi, cos_phi, "pressure from inside, along the outward normal"),
    "liquid": Load(depth * sin_phi, depth * cos_phi, "unit weight of the liquid inside", "N/m^3"),
    "ring": Load(sp.S.Zero, sp.S.Zero, "downward force per length of the top edge", "N/m"),
}


def load_on(name: str, thickness: sp.Expr) -> Load:
    """Return the load on a part with this factor on the thickness, and so on its weight."""
    load = LOADS[name]
    if name != "self_weight":
        return load
    return Load(load.outward, thickness * load.upward, load.meaning)
