"""Ball arithmetic in many digits, on Python's own decimals, for where floats are not enough."""

import math
from collections.abc import Callable
from typing import Any

# copied from here
_decimal = __import__("decimal")
_Decimal = _decimal.Decimal
_ZERO, _ONE, _INFINITY = _Decimal(0), _Decimal(1), _Decimal("Infinity")
_DIGITS = (40, 130, 400)  # a comparison that the last cannot decide is a tie
_PI: dict[int, Any] = {}


def _last_place() -> Any:
    return _ONE.scaleb(2 - _decimal.getcontext().prec)


def _series(first: Any, ratio: Callable[[int], Any]) -> Any:
    total, term, count = first, first, 1
    while total + (term := term * ratio(count)) != total:
        total, count = total + term, count + 1
    return total


def _arctangent(x: Any) -> Any:
    """Euler's series, after halving the angle until it is small."""
    if abs(x) > 0.05:
        return 2 * _arctangent(x / (1 + (1 + x * x).sqrt()))
    share = x * x / (1 + x * x)
    return _series(x / (1 + x * x), lambda k: share * (2 * k) / (2 * k + 1))


def _pi() -> Any:
    if (digits := _decimal.getcontext().prec) not in _PI:
        _PI[digits] = 4 * _arctangent(_ONE)
    return _PI[digits]


def _cos_sin(x: Any) -> tuple[Any, Any]:
    with _decimal.localcontext() as context:
        context.prec += 10 + 10 * max(0, x.adjusted() // 10 + 1)
        x = x.remainder_near(2 * _pi()) if abs(x) > 3 else x
        square = -x * x
        cos = _series(_ONE, lambda k: square / (2 * k * (2 * k - 1)))
        return cos, _series(x, lambda k: square / (2 * k * (2 * k + 1)))


class _Ball:
    """A number within `radius` of x + i y. It is known to be real if y is None."""

    __slots__ = ("radius", "size", "x", "y")

    def __init__(self, x: Any, y: Any, radius: Any, *, rounded: bool = True) -> None:
        self.x, self.y, self.size = x, y, abs(x) + abs(y) if y else abs(x)
        self.radius = radius + self.size * _last_place() if rounded else radius
        if not self.radius.is_finite():
            self.x, self.y, self.size, self.radius = _ZERO, _ZERO, _ZERO, _INFINITY

    def least(self) -> Any:
        """A lower bound of the modulus, or a number that is not positive."""
        return max(abs(self.x), abs(self.y or _ZERO)) - self.radius

    def __neg__(self) -> "_Ball":
        y = None if self.y is None else self.y.copy_negate()
        return _Ball(self.x.copy_negate(), y, self.radius, rounded=False)

    def __add__(self, other: Any) -> "_Ball":
        other = _ball(other)
        y = None if self.y is other.y is None else (self.y or _ZERO) + (other.y or _ZERO)
        return _Ball(self.x + other.x, y, self.radius + other.radius)

    def __sub__(self, other: Any) -> "_Ball":
        return self + -_ball(other)

    def __mul__(self, other: Any) -> "_Ball":
        other = _ball(other)
        radius = self.radius * (other.size + other.radius) + other.radius * self.size
        if self.y is other.y is None:
            return _Ball(self.x * other.x, None, radius)
        a, b, c, d = self.x, self.y or _ZERO, other.x, other.y or _ZERO
        return _Ball(a * c - b * d, a * d + b * c, radius)

    def __truediv__(self, other: Any) -> "_Ball":
        return self * _ball(other).whole_power(-1)

    def whole_power(self, power: int) -> "_Ball":
        if power < 0:
            if not (least := self.least()) > 0:
                return _unknown_ball()
            square = self.x * self.x + (self.y or _ZERO) ** 2
            y = None if self.y is None else -self.y / square
            return _Ball(self.x / square, y, self.radius / least**2).whole_power(-power)
        if power < 2:
            return self if power else _ball(1)
        half = (self * self).whole_power(power // 2)
        return half * self if power % 2 else half

    def power(self, other: "_Ball") -> "_Ball":
        whole = other.x.to_integral_value()
        if other.y is None and abs(whole) < 1e15 and (other - whole).side() == 0:
            return self.whole_power(int(whole))
        if self.size == self.radius == 0 and other.side() == 1:
            return self
        return (self.log() * other).exp()

    def side(self) -> int | None:
        """The sign of the real part, or None if more digits may tell."""
        if abs(self.x) > self.radius:
            return 1 if self.x > 0 else -1
        is_last = _decimal.getcontext().prec >= _DIGITS[-1]
        return 0 if self.radius == 0 or (is_last and self.radius < 1e-300) else None

    def pick(self, comparison: str, yes: "_Ball", no: "_Ball") -> "_Ball":
        """Choose by how it compares with zero."""
        if (side := self.side()) is None or self.imaginary_part().side() in (1, -1):
            return _unknown_ball()
        holds = side != 0 if comparison == "!=" else "<=>"[side + 1] in comparison
        return yes if holds else no

    def sign(self) -> "_Ball":
        return self.pick("<", _ball(-1), self.pick(">", _ball(1), _ball(0)))

    def floor(self) -> "_Ball":
        nearest = _ball(self.x.to_integral_value())
        return (self - nearest).pick("<", _ball(nearest.x - 1), nearest)

    def real_part(self) -> "_Ball":
        return _Ball(self.x, None, self.radius, rounded=False)

    def imaginary_part(self) -> "_Ball":
        return _ball(0) if self.y is None else _Ball(self.y, None, self.radius, rounded=False)

    def modulus(self) -> "_Ball":
        if self.y is None:
            return -self if self.x < 0 else self
        return _Ball((self.x * self.x + self.y * self.y).sqrt(), None, self.radius)

    def angle(self) -> "_Ball":
        """On the cut it is pi, as SymPy has it."""
        side = self.imaginary_part().side()
        if not self.least() > 0 or (self.x < 0 and side is None):
            return _unknown_ball()
        if self.y is None:
            return _ball_of_pi() if self.x < 0 else _ball(0)
        y = self.y if side else _ZERO
        angle = 2 * _arctangent(y / (self.modulus().x + abs(self.x)))
        if self.x < 0:
            angle = (-_pi() if y < 0 else _pi()) - angle
        error = 4 * self.radius / self.least() + 100 * abs(angle) * _last_place()
        return _Ball(angle, None, error)

    def exp(self) -> "_Ball":
        if self.x + self.radius < -1e15:
            return _Ball(_ZERO, None if self.y is None else _ZERO, _Decimal("1e-400000000000000"))
        if not (self.radius < 1 and self.x < 1e15 and abs(self.y or _ZERO) < 1e308):
            return _unknown_ball()
        size = self.x.exp()
        if self.y is None:
            return _Ball(size, None, 2 * size * self.radius)
        cos, sin = _cos_sin(self.y)
        return _Ball(size * cos, size * sin, 2 * size * self.radius)

    def log(self) -> "_Ball":
        modulus, angle = self.modulus(), self.angle()
        if not modulus.least() > 0:
            return _unknown_ball()
        real = _Ball(modulus.x.ln(), None, modulus.radius / modulus.least())
        return real if self.y is None and self.x > 0 else real + angle * 1j

    def sqrt(self) -> "_Ball":
        if not self.least() > 0:
            is_real = self.y is None and self.x >= self.radius
            return _Ball(_ZERO, None if is_real else _ZERO, (self.size + self.radius).sqrt())
        if self.y is not None:
            return (self.log() * 0.5).exp()
        root = _Ball(abs(self.x).sqrt(), None, self.radius / abs(self.x).sqrt())
        return root if self.x > 0 else root * 1j

    def _real_if(self, operand: "_Ball", low: float = -math.inf, high: float = math.inf) -> "_Ball":
        """Drop the imaginary part where the operand is real and between the limits."""
        is_inside = low <= operand.x - operand.radius and operand.x + operand.radius <= high
        return self.real_part() if operand.y is None and is_inside else self

    def sinh(self) -> "_Ball":
        return (self.exp() - (-self).exp()) * 0.5

    def cosh(self) -> "_Ball":
        return (self.exp() + (-self).exp()) * 0.5

    def tanh(self) -> "_Ball":
        if self.x < 0:
            return -(-self).tanh()
        decay = (self * -2).exp()
        return (-decay + 1) / (decay + 1)

    def sin(self) -> "_Ball":
        return (self * 1j).exp().imaginary_part() if self.y is None else (self * 1j).sinh() * -1j

    def cos(self) -> "_Ball":
        return (self * 1j).exp().real_part() if self.y is None else (self * 1j).cosh()

    def tan(self) -> "_Ball":
        return self.sin() / self.cos()

    def asinh(self) -> "_Ball":
        if self.y is None and self.x < 0:
            return -(-self).asinh()
        return (self + (self * self + 1).sqrt()).log()

    def acosh(self) -> "_Ball":
        return (self + (self + 1).sqrt() * (self - 1).sqrt()).log()

    def atanh(self) -> "_Ball":
        return ((self + 1).log() - (-self + 1).log()) * 0.5

    def asin(self) -> "_Ball":
        turned = self * 1j + ((-self + 1) * (self + 1)).sqrt()
        return (turned.log() * -1j)._real_if(self, -1, 1)

    def acos(self) -> "_Ball":
        return _ball_of_pi() * 0.5 - self.asin()

    def atan(self) -> "_Ball":
        return (self * 1j + 1).angle() if self.y is None else (self * 1j).atanh() * -1j


def _ball(number: Any) -> _Ball:
    if isinstance(number, _Ball):
        return number
    y = _Decimal(number.imag) if number.imag else None
    return _Ball(_Decimal(number.real), y, _ZERO, rounded=False)


def _ball_about(digits: str) -> _Ball:
    return _Ball(_Decimal(digits), None, abs(_Decimal(digits)).scaleb(-55))


def _unknown_ball() -> _Ball:
    return _Ball(_ZERO, _ZERO, _INFINITY)


def _ball_of_pi() -> _Ball:
    return _Ball(_pi(), None, 100 * _last_place())


def _ball_through(function: Callable[..., float], *operands: _Ball) -> _Ball:
    """Apply a real function that is known only in floats."""
    places = [float(operand.x) for operand in operands]
    try:
        value = function(*places)
        error = 1e-14 * abs(value)
        for at, operand in enumerate(operands):
            shift = float((operand - places[at]).size + operand.radius)
            for step in (shift + math.ulp(places[at]), -shift - math.ulp(places[at])):
                if shift > 1e-30 * abs(places[at]):
                    moved = [x + step * (k == at) for k, x in enumerate(places)]
                    error += abs(function(*moved) - value)
    except Exception:  # outside its domain
        return _unknown_ball()
    return _Ball(_Decimal(value), None, _Decimal(error))
