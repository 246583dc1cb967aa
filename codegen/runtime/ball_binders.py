"""Sums, products, roots and integrals of functions of balls."""

from collections.abc import Callable

from .balls import _ZERO, _Ball, _ball, _Decimal, _decimal, _last_place, _pi, _unknown_ball

# copied from here
_OfBall = Callable[[_Ball], _Ball]
_MOST_BALL_TERMS = 10**6
_MOST_HALVINGS = 7  # of the step of the quadrature
_MOST_DIGITS_OF_INTEGRALS = 200


def _ball_terms(term: _OfBall, low: _Ball, high: _Ball) -> tuple[list[_Ball], int]:
    """Return the terms and 1, or -1 if the limits are reversed, as SymPy has it."""
    if not (high - low).size + (high - low).radius < _MOST_BALL_TERMS:
        return [_unknown_ball()], 1
    first, count = round(low.x), round((high - low).x) + 1
    terms = [term(_ball(first + k)) for k in range(min(count, 0), max(count, 0))]
    return terms, -1 if count < 0 else 1


def _ball_sum(term: _OfBall, low: _Ball, high: _Ball) -> _Ball:
    (terms, sign), total = _ball_terms(term, low, high), _ball(0)
    for value in terms:
        total += value
    return total * sign


def _ball_product(factor: _OfBall, low: _Ball, high: _Ball) -> _Ball:
    (factors, sign), total = _ball_terms(factor, low, high), _ball(1)
    for value in factors:
        total *= value
    return total.whole_power(sign)


def _ball_root(equation: _OfBall, low: _Ball, high: _Ball) -> _Ball:
    """Halve the bracket for as long as the sign in its middle is certain."""
    left, right, sign = low.x, high.x, equation(low).side()
    if not sign or equation(high).side() != -sign:
        return _unknown_ball()
    for _ in range(4 * _decimal.getcontext().prec + 200):
        # A point off the middle is tried too, since the middle may be the root itself.
        trials = [left + (right - left) * _Decimal(share) for share in ("0.5", "0.47")]
        for x in trials:
            if x not in (left, right) and (side := equation(_ball(x)).side()):
                left, right = (x, right) if side == sign else (left, x)
                break
        else:
            break
    return _Ball(left, None, abs(right - left))


def _ball_integral(integrand: _OfBall, low: _Ball, high: _Ball) -> _Ball:
    """By the tanh-sinh rule. The radius is the change with the last halving: no certain bound.

    The nodes keep half the digits away from the ends, where the integrand may be 0/0.
    """
    digits, length = _decimal.getcontext().prec, high - low
    if digits > _MOST_DIGITS_OF_INTEGRALS or length.radius.is_infinite():
        return _unknown_ball()
    nearest = _last_place().sqrt()
    total, before, size = integrand(low + length * 0.5) * (_pi() / 4), None, _ZERO
    for halving in range(_MOST_HALVINGS + 1):
        t = step = _Decimal(2) ** -halving
        while (share := 1 / (1 + (_pi() * (t.exp() - (-t).exp()) / 2).exp())) > nearest:
            weight = _pi() * (t.exp() + (-t).exp()) / 2 * share * (1 - share)
            pair = integrand(low + length * share) + integrand(high - length * share)
            total, size = total + pair * weight, max(size, pair.size)
            t += step * (2 if halving else 1)
        result, cut_off = total * step * length, 10 * nearest * size * length.size
        change = (result - before).size if before else result.size
        if not change > cut_off:
            break
        before = result
    return _Ball(result.x, result.y, result.radius + change + cut_off)
