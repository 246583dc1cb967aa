"""Stage 3a: the Python text of one operation, given the text of its operands."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import sympy as sp

from ..problems.errors import InputError
from .program import AsComplex


class Binding(IntEnum):
    """How tightly a piece of Python text holds together."""

    NOT, OR, AND, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(8)


@dataclass(frozen=True)
class Code:
    text: str
    binding: Binding = Binding.ATOM
    kind: str = "float"  # or "complex" or "bool"

    def within(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def real(self) -> "Code":
        return Code(f"_real({self.text})") if self.kind == "complex" else self


_ELEMENTARY = {name: name for name in ["exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"]}
_ELEMENTARY |= {f"a{f}{h}": f"arc{f}{h}" for f in ("sin", "cos", "tan") for h in ("", "h")}
_ELEMENTARY |= {"log1p": "log1p", "expm1": "expm1"}
_REAL_ONLY = {name: f"math.{name}" for name in ["hypot", "erf", "erfc", "gamma"]}
_REAL_ONLY |= {name: f"_{name}" for name in ["besselj", "besseli", "besselk", "fma"]}
_REAL_ONLY |= {"floor": "np.floor", "ceiling": "np.ceil", "sign": "np.sign", "Cbrt": "np.cbrt"}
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
_CONSTANTS = {
    sp.pi: Code("math.pi"),
    sp.E: Code("math.e"),
    sp.nan: Code("math.nan"),
    sp.zoo: Code("math.nan"),
    sp.oo: Code("math.inf"),
    -sp.oo: Code("-math.inf", Binding.SUM),
    sp.I: Code("1.0j", kind="complex"),
    sp.true: Code("True", kind="bool"),
    sp.false: Code("False", kind="bool"),
}


def constant(atom: sp.Basic) -> Code:
    if atom in _CONSTANTS:
        return _CONSTANTS[atom]
    value = float(atom)
    if math.isinf(value):
        raise InputError(f"the constant {sp.Float(atom, 3)} is too large for a float. Rescale it.")
    return Code(repr(value), Binding.SUM if value < 0 else Binding.ATOM)


def kind_of(*operands: Code) -> str:
    return "complex" if any(operand.kind == "complex" for operand in operands) else "float"


def infix(left: Code, operator: str, right: Code) -> Code:
    kind = kind_of(left, right)
    if operator == "/" and kind == "complex":  # numba's complex / raises on zero
        return Code(f"np.divide({left.text}, {right.text})", kind=kind)
    if operator in "&|":
        # Not `and` and `or`, whose branches would keep a loop from vectorising.
        binding = Binding.AND if operator == "&" else Binding.OR
        first = left.text if left.binding == binding else left.within(Binding.ATOM)
        return Code(f"{first} {operator} {right.within(Binding.ATOM)}", binding, "bool")
    binding = Binding.SUM if operator in "+-" else Binding.PRODUCT
    text = f"{left.within(binding)} {operator} {right.within(Binding(binding + 1))}"
    return Code(text, binding, kind)


def negative(operand: Code) -> Code:
    return Code(f"-{operand.within(Binding.PRODUCT)}", Binding.SUM, operand.kind)


def comparison(left: Code, operator: str, right: Code) -> Code:
    sides = (side.real.within(Binding.SUM) for side in (left, right))
    return Code(f" {operator} ".join(sides), Binding.COMPARISON, "bool")


def power(node: sp.Pow, code: Callable[[sp.Basic], Code]) -> Code:
    """Return the text of a power whose exponent is not a negative number."""
    if node.base == -1 and node.exp.is_integer and node.exp.is_Symbol:
        whole = code(node.exp).text
        return Code(f"1.0 - 2.0 * ({whole} - 2.0 * np.floor(0.5 * {whole}))", Binding.SUM)
    if node.base == -1 and node.exp.is_integer:
        return Code(f"1.0 - 2.0 * _mod({code(node.exp).text}, 2.0)", Binding.SUM)
    base = code(node.base)
    if node.exp.is_Rational and node.exp.q <= 2 and node.exp.p <= 1000:
        if node.exp.q == 2:
            library = "np" if base.kind == "complex" else "math"
            base = Code(f"{library}.sqrt({base.text})", kind=base.kind)
        if node.exp.p == 1:
            return base
        return Code(f"{base.within(Binding.ATOM)}**{node.exp.p}", Binding.POWER, base.kind)
    exponent = code(node.exp)
    if kind_of(base, exponent) == "complex":
        return Code(f"np.power(complex({base.text}), {exponent.text})", kind="complex")
    return Code(f"math.pow({base.text}, {exponent.text})")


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
    """Return the text of a function of the operands, or refuse the function by name."""
    name, first, is_complex = type(node).__name__, operands[0], kind_of(*operands) == "complex"
    reals = [operand.real for operand in operands]
    check_compiles(node)
    if name in FROM_SCIPY:
        texts = [real.text for real in reals]
        return Code(
            FROM_SCIPY[name].format(*texts, all=", ".join(texts), rest=", ".join(texts[1:]))
        )
    if isinstance(node, sp.LambertW):
        return Code(f"_lambertw({reals[0].text}, {float((*node.args, 0)[1])})")
    if is_complex and name in _OF_COMPLEX:
        return Code(_OF_COMPLEX[name].format(first.text), kind="complex")
    if name in _ELEMENTARY:
        function = f"np.{_ELEMENTARY[name]}" if is_complex else f"math.{name}"
        return Code(f"{function}({first.text})", kind=first.kind)
    if name in _REAL_ONLY:
        return Code(f"{_REAL_ONLY[name]}({', '.join(real.text for real in reals)})")
    if isinstance(node, sp.atan2):
        return Code(f"math.atan2({', '.join(_unsigned_zero(real).text for real in reals)})")
    if name in _EXTREMES:
        return Code(f"{_EXTREMES[name]}({reals[0].text}, {reals[1].text})")
    if isinstance(node, sp.Mod) and all(operand.is_integer for operand in node.args):
        return Code(f"_mod({reals[0].text}, {reals[1].text})")
    if isinstance(node, sp.Mod):
        return infix(reals[0], "%", reals[1])
    if isinstance(node, sp.loggamma):  # lgamma drops the imaginary part for negative operands
        return Code(f"math.lgamma(np.maximum({reals[0].text}, 0.0))")
    if isinstance(node, sp.polygamma):
        return Code(f"_digamma({reals[1].text})")
    if isinstance(node, sp.Abs):
        return Code(f"abs({first.text})")
    if isinstance(node, sp.arg):
        return Code(f"np.angle({_unsigned_zero(first).text})")
    if isinstance(node, sp.re | sp.im):
        return Code(f"{first.within(Binding.ATOM)}.{'real' if name == 're' else 'imag'}")
    if isinstance(node, sp.conjugate):
        return Code(f"np.conjugate({first.text})", kind=first.kind)
    if isinstance(node, AsComplex):  # adding zero turns -0.0j to 0.0j, the upper side of a cut
        return infix(first, "+", Code("0.0j", kind="complex"))
    return first  # of UnevaluatedExpr


def _unsigned_zero(operand: Code) -> Code:
    """SymPy has one zero, and adding it turns -0.0 to 0.0."""
    return infix(operand, "+", Code("0.0j" if operand.kind == "complex" else "0.0"))
