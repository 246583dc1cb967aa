"""Arb's counterpart of each of SymPy's functions, and where they are analytic."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from flint import arb

from .by_arb import damped_sum
from .terms import Term

_ANALYTIC = {"Add", "Mul", "Pow", "log", "exp", "sin", "cos", "sinh", "cosh"}
_METHODS = {
    name: name
    for name in [
        "exp",
        "log",
        "sin",
        "cos",
        "tan",
        "sinh",
        "cosh",
        "tanh",
        "sinc",
        "expm1",
        "log1p",
    ]
}
_METHODS |= {f"a{f}{h}": f"a{f}{h}" for f in ("sin", "cos", "tan") for h in ("", "h")}
_METHODS |= {"erf": "erf", "erfc": "erfc", "gamma": "gamma", "loggamma": "lgamma"}
_METHODS |= {name: name.lower() for name in ["Ei", "Si", "Ci", "Shi", "Chi", "erfi"]}
_METHODS |= {"airyai": "airy_ai", "airybi": "airy_bi"}
_METHODS |= {"fresnels": "fresnel_s", "fresnelc": "fresnel_c"}
# SymPy puts the order or degree first, and Arb last.
_OF_AN_ORDER = {f"bessel{kind}": f"bessel_{kind}" for kind in "jyik"} | {"expint": "expint"}
_OF_AN_ORDER |= {"lowergamma": "gamma_lower", "uppergamma": "gamma_upper"}
BALL_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "fma": lambda a, b, c: a * b + c,
    "DampedSum": damped_sum,
    "WholeBesselY": lambda order, x: x.bessel_y(order),
    "Abs": abs,
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "arg": lambda z: z.arg(),
    "conjugate": lambda z: z.conjugate(),
    "hypot": lambda a, b: (a * a + b * b).sqrt(),
    "atan2": lambda y, x: arb.atan2(y.real, x.real),
    "Cbrt": lambda x: x.real.sgn() * abs(x).root(3),
    "sign": lambda x: x.real.sgn(),
    "floor": lambda x: x.real.floor(),
    "ceiling": lambda x: x.real.ceil(),
    "Mod": lambda a, b: a - b * (a / b).real.floor(),
    "Min": lambda *values: reduce(arb.min, (value.real for value in values)),
    "Max": lambda *values: reduce(arb.max, (value.real for value in values)),
    "UnevaluatedExpr": lambda x: x,
    "airyaiprime": lambda x: x.airy_ai(derivative=1),
    "airybiprime": lambda x: x.airy_bi(derivative=1),
    "LambertW": lambda x, branch=None: x.lambertw(0 if branch is None else -1),
    **{
        name: lambda order, x, method=method: getattr(x, method)(order)
        for name, method in _OF_AN_ORDER.items()
    },
    **{name: operator.methodcaller(method) for name, method in _METHODS.items()},
}


def branch_arguments(term: Term, variable: Term) -> list[Term] | None:
    """Return the parts that must stay off the negative axis, or None if that is not enough."""
    if term is variable or variable not in term.inputs:
        return []
    found = [branch_arguments(part, variable) for part in term.operands]
    if term.kind not in _ANALYTIC or None in found:
        return None
    has_cut = term.kind == "log" or (term.kind == "Pow" and not term.operands[1].node.is_Integer)
    return [*term.operands[: int(has_cut)], *(part for each in found for part in each or ())]
