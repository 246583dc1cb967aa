"""Bessel's Y of a whole order, which compiles without SciPy."""

import sympy as sp


class WholeBesselY(sp.Function):  # type: ignore[misc]
    """`WholeBesselY(order, x)`, for an order up to 50 and x from 1e-8 to 1e7."""

    is_real = True

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        order, x = self.args
        if argindex == 1:
            return sp.S.Zero
        return (WholeBesselY(order - 1, x) - WholeBesselY(order + 1, x)) / 2
