"""Stage 3a: the code of one operation, given that of its operands."""

import math
from collections.abc import Callable

import sympy as sp

from ..problems.errors import InputError
from . import tree
from .program import AsComplex
from .tree import Code, infix, kind_of, literal

_ELEMENTARY = {name: name for name in ["exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"]}
_ELEMENTARY |= {f"a{f}{h}": f"arc{f}{h}" for f in ("sin", "cos", "tan") for h in ("", "h")}
_ELEMENTARY |= {"log1p": "log1p", "expm1": "expm1"}
_REAL_ONLY = {name: f"math.{name}" for name in ["hypot", "erf", "erfc", "gamma"]}
_REAL_ONLY |= {name: f"_{name}" for name in ["besselj", "besseli", "besselk", "fma"]}
_REAL_ONLY |= {"floor": "np.floor", "ceiling": "np.ceil", "sign": "np.sign", "Cbrt": "np.cbrt"}
_REAL_ONLY |= {"Inside": "_inside", "DampedSum": "_damped_sum", "WholeBesselY": "_whole_bessely"}
_POLYNOMIALS = {name: name for name in ["hermite", "laguerre", "jacobi"]}
_POLYNOMIALS |= {"chebyshevt": "chebyt", "chebyshevu": "chebyu", "hermite_prob": "hermitenorm"}
_POLYNOMIALS |= {"assoc_laguerre": "genlaguerre"}
FROM_SCIPY = {
    "Ei": '_scipy("expi", ({0},))',
    "Si": '_scipy("sici", ({0},))[0]',
    "Shi": '_scipy("shichi", ({0},))[0]',
    "Ci": "_cosine_integral({0})",
    "Chi": "_cosh_integral({0})",
    "airyai": "_airy({0})[0]",
    "airyaiprime": "_airy({0})[1]",
    "airybi": "_airy({0})[2]",
    "airybiprime": "_airy({0})[3]",
    "fresnels": "_fresnel({0})[0]",
    "fresnelc": "_fresnel({0})[1]",
    "legendre": "_gegenbauer({0}, 0.5, {1})",
    "gegenbauer": "_gegenbauer({all})",
    "assoc_legendre": "_associated_legendre({all})",
    **{name: f'_scipy("{name}", ({{0}},))' for name in ["erfi", "erfinv", "erfcinv"]},
    **{name: f"_{name}({{all}})" for name in ["bessely", "expint", "beta", "binomial"]},
    **{name: f"_{name}({{all}})" for name in ["lowergamma", "uppergamma"]},
    **{
        name: f'_polynomial("eval_{own}", {{0}}, ({{rest}},))' for name, own in _POLYNOMIALS.items()
    },
}
_OF_COMPLEX = {"log1p": "_complex_log1p({})", "expm1": "_complex_expm1({})"}
_OF_COMPLEX |= {f"a{f}": f"np.arc{f}(_on_real_cut({{}}))" for f in ("sin", "cos", "tanh")}
_OF_COMPLEX |= {f"a{f}": f"np.arc{f}(_on_imaginary_cut({{}}))" for f in ("tan", "sinh")}
_OTHERS = (sp.atan2, sp.Mod, sp.loggamma, sp.Abs, sp.arg, sp.re, sp.im, sp.conjugate, sp.Rel)
_EXTREMES = {"Min": "np.minimum", "Max": "np.maximum"}  # unlike min and max, they keep NaN
_TWO = literal("2.0")
_CONSTANTS = {
    sp.pi: literal("math.pi"),
    sp.E: literal("math.e"),
    sp.nan: literal("math.nan"),
    sp.zoo: literal("math.nan"),
    sp.oo: literal("math.inf"),
    -sp.oo: literal("-math.inf"),
    sp.I: literal("1.0j", "complex"),
    sp.true: literal("True", "bool"),
    sp.false: literal("False", "bool"),
}


def constant(atom: sp.Basic) -> Code:
    if atom in _CONSTANTS:
        return _CONSTANTS[atom]
    value = float(atom)
    if math.isinf(value):
        raise InputError(f"the constant {sp.Float(atom, 3)} is too large for a float. Rescale it.")
    return literal(repr(value))


def power(node: sp.Pow, code: Callable[[sp.Basic], Code]) -> Code:
    """Return a power whose exponent is not a negative number."""
    if node.base == -1 and node.exp.is_integer:
        whole = code(node.exp)
        parity = tree.call("_mod", whole, _TWO)
        if node.exp.is_Symbol:  # which is small enough for floats
            halves = tree.call("np.floor", infix(literal("0.5"), "*", whole))
            parity = infix(whole, "-", infix(_TWO, "*", halves))
        return infix(literal("1.0"), "-", infix(_TWO, "*", parity))
    base = code(node.base)
    if node.exp.is_Rational and node.exp.q <= 2 and node.exp.p <= 1000:
        if node.exp.q == 2:
            base = tree.call(
                "np.sqrt" if base.kind == "complex" else "math.sqrt", base, kind=base.kind
            )
        return base if node.exp.p == 1 else infix(base, "**", literal(str(node.exp.p)))
    exponent = code(node.exp)
    if kind_of(base, exponent) == "complex":
        return tree.call("np.power", tree.call("complex", base), exponent, kind="complex")
    return tree.call("math.pow", base, exponent)


def check_compiles(node: sp.Basic) -> None:
    """Refuse by its own name a function for which `call` has no text."""
    name = type(node).__name__
    if isinstance(node, sp.core.function.AppliedUndef):
        raise InputError(f"the undefined function {name} cannot be compiled. Substitute it.")
    if isinstance(node, sp.polygamma) and node.args[0] != 0:
        name = f"polygamma of order {node.args[0]}"
    elif isinstance(node, sp.LambertW) and node.args[1:] not in ((), (0,), (-1,)):
        name = f"LambertW on branch {node.args[1]}, which is nowhere real,"
    elif isinstance(node, (*_OTHERS, sp.polygamma, sp.LambertW, sp.UnevaluatedExpr, AsComplex)):
        return
    if not any(name in table for table in (_ELEMENTARY, _REAL_ONLY, FROM_SCIPY, _EXTREMES)):
        raise InputError(
            f"{name} cannot be compiled. Rewrite it by the functions that the manual's page "
            "'Add a closed form' lists, or as a definite Integral."
        )


def call(node: sp.Basic, operands: list[Code]) -> Code:
    """Return a function of the operands, or refuse the function by name."""
    name, first, is_complex = type(node).__name__, operands[0], kind_of(*operands) == "complex"
    reals = [operand.real for operand in operands]
    check_compiles(node)
    if name in FROM_SCIPY:
        texts = [real.text for real in reals]
        text = FROM_SCIPY[name].format(*texts, all=", ".join(texts), rest=", ".join(texts[1:]))
        return tree.python_only(name, text)
    if isinstance(node, sp.LambertW):
        return tree.call("_lambertw", reals[0], constant(sp.S((*node.args, 0)[1])))
    if is_complex and name in _OF_COMPLEX:
        return tree.python_only("complex numbers", _OF_COMPLEX[name].format(first.text), "complex")
    if name in _ELEMENTARY:
        function = f"np.{_ELEMENTARY[name]}" if is_complex else f"math.{name}"
        return tree.call(function, first, kind=first.kind)
    if name in _REAL_ONLY:
        return tree.call(_REAL_ONLY[name], *reals)
    if isinstance(node, sp.atan2):
        return tree.call("math.atan2", *map(_unsigned_zero, reals))
    if name in _EXTREMES:
        return tree.call(_EXTREMES[name], *reals)
    if isinstance(node, sp.Mod) and all(operand.is_integer for operand in node.args):
        return tree.call("_mod", *reals)
    if isinstance(node, sp.Mod):
        return infix(reals[0], "%", reals[1])
    if isinstance(node, sp.loggamma):  # lgamma drops the imaginary part for negative operands
        return tree.call("math.lgamma", tree.call("np.maximum", reals[0], literal("0.0")))
    if isinstance(node, sp.polygamma):
        return tree.call("_digamma", reals[1])
    if isinstance(node, sp.Abs):
        return tree.call("abs", first)
    if isinstance(node, sp.arg):
        return tree.call("np.angle", _unsigned_zero(first))
    if isinstance(node, sp.re | sp.im):
        return tree.part(first, "real" if name == "re" else "imag")
    if isinstance(node, sp.conjugate):
        return tree.call("np.conjugate", first, kind=first.kind)
    if isinstance(node, AsComplex):  # adding zero turns -0.0j to 0.0j, the upper side of a cut
        return infix(first, "+", literal("0.0j", "complex"))
    return first  # of UnevaluatedExpr


def _unsigned_zero(operand: Code) -> Code:
    """SymPy has one zero, and adding it turns -0.0 to 0.0."""
    return infix(operand, "+", literal("0.0j" if operand.kind == "complex" else "0.0"))
