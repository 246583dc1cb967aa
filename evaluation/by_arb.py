"""Functions that Arb evaluates for both balls and digits, since mpmath would take too long."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import flint
import mpmath
from flint import acb, arb

_GUARD_BITS = 100


def damped_sum(*operands: Any) -> acb:
    """Return the `DampedSum` of these balls. Sibling functions need the same ones."""
    exact = tuple((x.real.mid().man_exp(), x.real.rad().man_exp()) for x in operands)
    return _damped_sum(exact, flint.ctx.prec)


@lru_cache(maxsize=2**15)
def _damped_sum(operands: tuple[Any, ...], precision: int) -> acb:
    decay, turns, *wholes = (arb(middle, radius) for middle, radius in operands)
    order, first, lag = (round(float(x)) for x in wholes)
    if decay.is_zero() and (turns / 2).is_integer():
        if order <= 1:
            return acb(0)
        z, whole = acb(1), acb(order).zeta()
    else:
        z = acb(turns, decay).exp_pi_i()
        whole = z.polylog(order)
    tail = whole - sum((z**m / acb(m) ** order for m in range(1, first)), acb(0))
    return acb((tail * acb(0, -1) ** lag).real)


def in_digits(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a function of real balls as one of mpmath's numbers."""

    def of_digits(*operands: Any) -> Any:
        with flint.ctx.workprec(mpmath.mp.prec + _GUARD_BITS):
            ball = function(*(acb(_ball(mpmath.mpf(x))) for x in operands)).real
            if not ball.is_finite():
                return mpmath.nan
            return mpmath.mpf(tuple(map(int, ball.mid().man_exp())))

    return of_digits


def _ball(x: Any) -> arb:
    if not mpmath.isfinite(x):
        return arb.nan()
    return arb((int(x.man) * int(mpmath.sign(x)), int(x.exp)))
