"""Sixty expressions that lose their digits as typed, from numerical analysis and mechanics."""

import sympy as sp
from sympy import acos, atan, cbrt, cos, cosh, erf, exp, log, pi, sin, sinh, sqrt, tan, tanh

from closedform import Argument, Formula

x, y, z = sp.symbols("x y z", real=True)
a, b, c, d = sp.symbols("a b c d", positive=True)
s = sp.Symbol("s", nonnegative=True)  # a fraction of a length
n = sp.Symbol("n", positive=True, integer=True)

_HALF_PERIMETER = (a + b + c) / 2
_MODE_RATIO = (cosh(a) + cos(a)) / (sinh(a) + sin(a))
_EXPRESSIONS = {
    "versine": (1 - cos(x)) / x**2,
    "sine_rest": (x - sin(x)) / x**3,
    "exp_rest": (exp(x) - 1 - x) / x**2,
    "exp_quotient": (exp(x) - 1) / x,
    "exp_mean": exp(x) - 2 + exp(-x),
    "log_rest": a - log(1 + a),
    "log_quotient": log(1 - s) / log(1 + s),
    "cot_rest": 1 / x - 1 / tan(x),
    "tan_less_sin": tan(x) - sin(x),
    "sin_over_tan": (x - sin(x)) / (x - tan(x)),
    "half_tangent": (1 - cos(x)) / sin(x),
    "langevin": sp.coth(x) - 1 / x,
    "root_step": sqrt(a + 1) - sqrt(a),
    "inverse_root_step": 1 / sqrt(a) - 1 / sqrt(a + 1),
    "cube_root_step": cbrt(a + 1) - cbrt(a),
    "log_step": log(a + 1) - log(a),
    "atan_step": atan(x + 1) - atan(x),
    "fraction_step": 1 / (a + 1) - 2 / (a + 2) + 1 / (a + 3),
    "root_less_one": sqrt(1 + x**2) - 1,
    "root_less_x": sqrt(x**2 + 1) - x,
    "asinh_typed": log(x + sqrt(x**2 + 1)),
    "atanh_typed": log((1 + s) / (1 - s)) / 2,
    "entropy_step": (a + 1) * log(a + 1) - a * log(a) - 1,
    "logistic": exp(x) / (1 + exp(x)),
    "softplus": log(1 + exp(x)),
    "tanh_typed": (exp(x) - exp(-x)) / (exp(x) + exp(-x)),
    "log_cosh": log(cosh(x)),
    "tanh_tail": 1 - tanh(x),
    "erf_tail": 1 - erf(x),
    "acos_near_one": acos(1 - s),
    "seventh_power": sp.expand((x - 1) ** 7),
    "compound_limit": (1 + 1 / a) ** a,
    "sin_step": sin(x + y) - sin(x),
    "cos_step": cos(x + y) - cos(x),
    "tan_step": tan(x + y) - tan(x),
    "squares": x**2 - y**2,
    "hypotenuse": sqrt(x**2 + y**2),
    "log_mean": (a - b) / (log(a) - log(b)),
    "quadratic_root": (-x + sqrt(x**2 - 4 * a * y)) / (2 * a),
    "determinant": a * b - c * d,
    "heron": sqrt(sp.prod(_HALF_PERIMETER - side for side in (0, a, b, c))),
    "cosine_rule": sqrt(a**2 + b**2 - 2 * a * b * cos(x)),
    "annuity": ((1 + s) ** n - 1) / s,
    "variance": (x**2 + y**2 + z**2) / 3 - ((x + y + z) / 3) ** 2,
    "sagitta": a - sqrt(a**2 - (s * a) ** 2),
    "segment_area": a**2 * (x - sin(x)) / 2,
    "bar_stretch": sqrt(a**2 + x**2) - a,
    "catenary_sag": a * (cosh(b / a) - 1),
    "cable_excess": 2 * a * sinh(b / (2 * a)) - b,
    "tube_inertia": pi * ((a + b) ** 4 - a**4) / 4,
    "curved_beam_shift": a + b / 2 - b / log((a + b) / a),
    "beam_column": 3 * (tan(a) - a) / a**3,
    "secant_formula": 12 * (2 / cos(a) - 2 - a**2) / (5 * a**4),
    "stability_function": a * (sin(a) - a * cos(a)) / (2 - 2 * cos(a) - a * sin(a)),
    "tie_beam": 3 * (a - tanh(a)) / a**3,
    "winkler_beam": (sinh(a) - sin(a)) / (cosh(a) + cos(a)),
    "winkler_free": (cosh(a) + cos(a) + 2) / (sinh(a) + sin(a)) - 2 / a,
    "shear_lag": 1 - cosh(a * s) / cosh(a),
    "water_wave": cosh(a * s) / sinh(a),
    "cantilever_mode": cosh(a * s) - cos(a * s) - _MODE_RATIO * (sinh(a * s) - sin(a * s)),
}


def derive() -> list[Formula]:
    """Return each with the default ranges, but for s, which ends at 1."""
    return [
        Formula(
            name,
            value,
            [
                Argument(u, at_most=1 if u == s else None)
                for u in sorted(value.free_symbols, key=str)
            ],
        )
        for name, value in _EXPRESSIONS.items()
    ]
