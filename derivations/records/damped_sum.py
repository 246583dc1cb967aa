"""The tail of a Fourier series whose terms fall as a power, in closed form."""

import sympy as sp


class DampedSum(sp.Function):  # type: ignore[misc]
    """`DampedSum(decay, turns, order, first, lag)`, a real part of Lerch's transcendent.

    It sums exp(-π m decay) cos(π m turns - π lag/2)/m^order over m from `first` on. The last three
    are whole numbers, with an order from -2 to 6. Where the sum diverges it counts as 0.
    """

    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        decay, turns, order, first, lag = self.args
        if argindex > 2:
            return sp.S.Zero
        return -sp.pi * DampedSum(decay, turns, order - 1, first, lag + argindex - 1)
