"""What is known of a computed value before any number is given: its size, sign and error."""

import math
from dataclasses import dataclass, replace

import sympy as sp

from ...derivations.records.formula import Argument
from ...derivations.records.ranges import float_limits

ROUNDOFF = 2.0**-53
SAFE_DECADES = 300  # beyond which a float may overflow or underflow
SUBNORMAL_DECADES = -324


@dataclass(frozen=True)
class Enclosure:
    """The true value lies within `ulps` roundings of `value`, and `error` more.

    `low` and `high` are the decimal logarithms of its least size other than zero, and its greatest.
    `sign` is 1 or -1 if the value never has the other sign.
    """

    value: sp.Expr
    ulps: float = 0.0
    error: sp.Expr = sp.S.Zero
    low: float = -math.inf
    high: float = math.inf
    sign: int = 0
    is_nonzero: bool = False
    is_whole: bool = False
    is_complex: bool = False

    @property
    def is_exact(self) -> bool:
        return self.ulps == 0 and self.error == 0

    @property
    def size(self) -> sp.Expr:
        if self.value.is_Number:
            return abs(self.value)
        return self.sign * self.value if self.sign else sp.Abs(self.value, evaluate=False)

    @property
    def whole_error(self) -> sp.Expr:
        return self.error + sp.Float(self.ulps * ROUNDOFF) * self.size if self.ulps else self.error

    def negated(self) -> "Enclosure":
        return replace(self, value=-self.value, sign=-self.sign)


def of_argument(argument: Argument) -> Enclosure:
    low, high = float_limits(argument)
    ends = [abs(end) for end in (low, high)]
    sign, is_whole = 1 if low >= 0 else -1 if high <= 0 else 0, bool(argument.symbol.is_integer)
    least = min(ends) if sign else 0.0
    return Enclosure(
        argument.symbol,
        low=math.log10(least) if least else 0 if is_whole else SUBNORMAL_DECADES,
        high=math.log10(max(ends)) if any(ends) else 0,
        sign=sign,
        is_nonzero=least > 0,
        is_whole=is_whole,
    )


def of_constant(number: sp.Expr) -> Enclosure:
    value = complex(number)
    decades = math.log10(abs(value)) if value else 0.0
    is_float = number == sp.I or (number.is_Rational and sp.Rational(value.real) == number)
    return Enclosure(
        number,
        0 if is_float or (number.is_Float and (value.real * 1024).is_integer()) else 1,
        low=decades,
        high=decades,
        sign=0 if value.imag else -1 if value.real < 0 else 1,
        is_nonzero=bool(value),
        is_whole=bool(number.is_Integer),
        is_complex=bool(value.imag),
    )
