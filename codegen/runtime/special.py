"""Special functions from scipy.special, each held to the range in which it keeps its digits.

Compiled code calls SciPy's C functions by name and not by address, so that it can be cached.
"""

import math
import re as _re
from typing import Any

import numba
from numba.extending import intrinsic, overload
from scipy import special as _special
from scipy.special import cython_special as _cython_special

from .prelude import _routine
from .versions import _USES_INTERNALS

# copied from here
_MOST_DEGREE = 200
_SCIPY_OUTPUTS: dict[str, int] = {}  # how many results a C function writes through pointers


def _scipy(name: str, args: tuple[Any, ...]) -> Any:
    """Call scipy.special, from Python or compiled code. All are floats, but a leading degree."""
    return getattr(_special, name)(*args)


def _link_scipy() -> None:
    """Cython numbers the variants of a function anew in each release, so go by their types."""
    real = r'"(?:double|void) \((double|long|Py_ssize_t)(, double| \*|, int \w+)*\)"'
    for key, capsule in _cython_special.__pyx_capi__.items():
        if found := _re.search(real, str(capsule)):
            symbol = _scipy_symbol(_re.sub(r"__pyx_fuse[\d_]+", "", key), found[1] != "double")
            _SCIPY_OUTPUTS[symbol] = found[0].count("*")
            address = numba.extending.get_cython_function_address(_cython_special.__name__, key)
            if _USES_INTERNALS:
                numba.core.codegen.ll.add_symbol(symbol, address)


def _scipy_symbol(name: str, has_degree: bool) -> str:
    return f"closedform_scipy_{name}{'_of_degree' * has_degree}"


def _scipy_code(context: Any, name: Any, args: Any) -> Any:
    symbol = _scipy_symbol(name.literal_value, args[0] != numba.float64)
    count, tools = _SCIPY_OUTPUTS[symbol], numba.core.cgutils
    result = numba.types.UniTuple(numba.float64, count) if count else numba.float64

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        slots = [tools.alloca_once(builder, tools.ir.DoubleType()) for _ in range(count)]
        given = tools.unpack_tuple(builder, values[1]) + (slots or [tools.int32_t(0)])
        returns = tools.ir.VoidType() if count else tools.ir.DoubleType()
        kind = tools.ir.FunctionType(returns, [value.type for value in given])
        value = builder.call(tools.get_or_insert_function(builder.module, kind, symbol), given)
        return context.make_tuple(builder, result, [*map(builder.load, slots)]) if count else value

    return result(name, args), build


def _scipy_in_numba(name: Any, args: Any) -> Any:
    if _USES_INTERNALS:
        return lambda name, args: _compiled_scipy(name, args)
    own = name.literal_value
    count = _SCIPY_OUTPUTS[_scipy_symbol(own, args[0] != numba.float64)]
    returns = numba.types.UniTuple(numba.float64, count) if count else numba.float64

    def through_python(name: Any, args: Any) -> Any:
        with numba.objmode(result=returns):
            result = _scipy(own, args)
        return result

    return through_python


_link_scipy()
_compiled_scipy = intrinsic(prefer_literal=True)(_scipy_code)
overload(_scipy, prefer_literal=True, strict=False)(_scipy_in_numba)


@_routine
def _polynomial(name: str, degree: float, others: tuple[float, ...]) -> float:
    if not (0.0 <= degree <= _MOST_DEGREE and degree % 1.0 == 0.0):
        return math.nan
    return float(_scipy(numba.literally(name), (int(degree), *others)))


@_routine
def _gegenbauer(degree: float, a: float, x: float) -> float:
    """SciPy recurs in x - 1, which loses the digits of an odd polynomial near zero."""
    if not (abs(x) < 0.5 and 0.0 <= degree <= _MOST_DEGREE and degree % 1.0 == 0.0):
        return _polynomial("eval_gegenbauer", degree, (a, x))
    before, value = 0.0, 1.0
    for n in range(int(degree)):
        before, value = value, (2.0 * (n + a) * x * value - (n - 1.0 + 2.0 * a) * before) / (n + 1)
    return value


@_routine
def _associated_legendre(degree: float, order: float, x: float) -> float:
    if not (-degree <= order <= 80.0 and 0.0 <= degree <= 80.0 and order % 1.0 == 0.0):
        return math.nan
    if order > degree:
        return 0.0 if degree % 1.0 == 0.0 else math.nan
    size = abs(order)
    value = _gegenbauer(degree - size, size + 0.5, x)
    for step in range(int(size)):
        value *= (2 * step + 1) * math.sqrt((1.0 - x) * (1.0 + x))
        value /= -1.0 if order > 0.0 else (degree - step) * (degree + step + 1.0)
    return value


@_routine
def _bessely(order: float, x: float) -> float:
    return float(_scipy("yv", (order, x))) if abs(order) <= 50.0 and x <= 1e7 else math.nan


@_routine
def _airy(x: float) -> Any:
    """Ai, Ai', Bi and Bi'. Further to the left, rounding takes their phase."""
    return _scipy("airy", (x if x >= -200.0 else math.nan,))


@_routine
def _cosine_integral(x: float) -> float:
    return float(_scipy("sici", (x,))[1]) if x >= 0.0 else math.nan


@_routine
def _cosh_integral(x: float) -> float:
    return float(_scipy("shichi", (x,))[1]) if x >= 0.0 else math.nan


@_routine
def _fresnel(x: float) -> Any:
    """S and C. Far out SciPy rounds the phase, which is reduced exactly here."""
    if not 100.0 < abs(x) < math.inf:
        return _scipy("fresnel", (x,))
    part = abs(x) % 1.0
    whole = abs(x) - part
    phase = 0.5 * math.pi * (whole % 2.0 + (2.0 * whole * part) % 4.0 + part * part)
    small, half = 1.0 / (math.pi * x * x), math.copysign(0.5, x)
    f, g = (1.0 - 3.0 * small**2) / (math.pi * x), small / (math.pi * x)
    cos, sin = math.cos(phase), math.sin(phase)
    return half - f * cos - g * sin, half + f * sin - g * cos


@_routine
def _lowergamma(a: float, x: float) -> float:
    share = _scipy("gammainc", (a, x))
    return float(share * _scipy("gamma", (a,))) if share > 1e-300 or x < 1e-300 else math.nan


@_routine
def _uppergamma(a: float, x: float) -> float:
    if a <= 0.0 and a % 1.0 == 0.0:
        return float(_scipy("expn", (1.0 - a, x))) * math.pow(x, a)
    share = _scipy("gammaincc", (a, x))
    return float(share * _scipy("gamma", (a,))) if share > 1e-300 or x > 1e4 else math.nan


@_routine
def _expint(order: float, x: float) -> float:
    if order % 1.0 == 0.0 and 0.0 <= order <= 1e9:
        return float(_scipy("expn", (order, x)))
    if order < 1.0 and x > 0.0:
        return _uppergamma(1.0 - order, x) * math.pow(x, order - 1.0)
    return math.nan


@_routine
def _stirling_rest(x: float) -> float:
    y = 1.0 / (x * x)
    return (1 / 12 - y * (1 / 360 - y * (1 / 1260 - y / 1680))) / x


@_routine
def _beta(a: float, b: float) -> float:
    """For large operands SciPy subtracts logarithms of gamma, and loses up to nine digits."""
    a, b = (a, b) if a > b else (b, a)
    if not b > -20.0:
        return math.nan
    if not a > 80.0:
        return float(_scipy("beta", (a, b)))
    exponent = _stirling_rest(a) - _stirling_rest(a + b) - (a - 0.5) * math.log1p(b / a)
    if b < 20.0:
        return float(_scipy("gamma", (b,))) * math.exp(exponent + b) * math.pow(a + b, -b)
    exponent += _stirling_rest(b) - b * math.log1p(a / b)
    return math.sqrt(2.0 * math.pi / b) * math.exp(exponent)


@_routine
def _binomial(n: float, k: float) -> float:
    if n >= 0.0 and n % 1.0 == 0.0 and k % 1.0 == 0.0:
        k = min(k, n - k)
    if not (k % 1.0 == 0.0 and k <= 2000.0):
        inverse = (n + 1.0) * _beta(n - k + 1.0, k + 1.0)
        return 1.0 / inverse if inverse else math.nan
    result = 1.0 if k >= 0.0 else 0.0
    for step in range(int(max(k, 0.0))):  # in this order whole numbers stay whole
        result = result * (n - step) / (step + 1.0)
    return result
