"""How functions pass on the errors of their operands, and what they add."""

import math
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy.codegen.cfunctions import Cbrt, expm1, hypot, log1p

from ..program import AsComplex
from .arithmetic import Arithmetic, at_most, positive_part, where
from .enclosure import Enclosure

_ELEMENTARY_ULPS, _COMPLEX_ULPS, _SPECIAL_ULPS = 4, 10, 500
_ELEMENTARY = (
    sp.exp,
    sp.log,
    sp.Pow,
    sp.erf,
    sp.atan2,
    expm1,
    log1p,
    hypot,
    Cbrt,
    sp.functions.elementary.trigonometric.TrigonometricFunction,
    sp.functions.elementary.trigonometric.InverseTrigonometricFunction,
    sp.functions.elementary.hyperbolic.HyperbolicFunction,
    sp.functions.elementary.hyperbolic.InverseHyperbolicFunction,
)
# Odd, rising and concave for positive operands: they magnify no error, relative or absolute.
_FLATTENING = (sp.atan, sp.tanh, sp.asinh, sp.erf)
_LARGEST_EXPONENT = 745.0  # past which exp has no value other than zero


def call(steps: Arithmetic, node: sp.Basic, operands: Sequence[Enclosure]) -> Enclosure:
    """Return the enclosure of a function, or of a power that is not whole."""
    operands = list(map(steps.watched, operands))
    is_complex = any(operand.is_complex for operand in operands)
    ulps = _ELEMENTARY_ULPS if isinstance(node, _ELEMENTARY) else _SPECIAL_ULPS
    value = steps.named(node.func(*(operand.value for operand in operands), evaluate=False))
    result = Enclosure(value, _COMPLEX_ULPS if is_complex else ulps, is_complex=is_complex)
    known = (_of_complex_operand if is_complex else _of_real_operand)(steps, node, result, operands)
    is_nothing = None
    if isinstance(node, sp.exp) and not is_complex:
        is_nothing = at_most(operands[0].value, -4 * _LARGEST_EXPONENT)
    return steps.finished(known or _between_the_ends(steps, node, result, operands), is_nothing)


def _of_real_operand(
    steps: Arithmetic, node: sp.Basic, result: Enclosure, operands: Sequence[Enclosure]
) -> Enclosure | None:
    x = operands[0]
    if node.is_Pow:
        return _power(steps, result, *operands) if node.exp.is_Rational else None
    if isinstance(node, sp.sin | sp.cos):
        low = min(x.low, -20) if isinstance(node, sp.sin) else -20
        return replace(result, error=x.whole_error, low=low, high=0)
    if isinstance(node, _FLATTENING) or (isinstance(node, log1p) and x.sign > 0):
        return replace(
            x,
            value=result.value,
            ulps=x.ulps + result.ulps,
            error=1.2 * x.error,
            low=min(x.low, 0) - 0.2,
            high=min(x.high + 0.1, 3),
            is_whole=False,
        )
    if isinstance(node, sp.log):
        share = steps.named(x.whole_error / x.size, "e") if x.error != 0 else x.ulps * 2.0**-53
        error = where(at_most(share, 1e-3), 1.01 * share) if x.error != 0 else sp.S(share)
        return replace(result, error=error if not x.is_exact else sp.S.Zero, low=-17, high=3)
    if isinstance(node, sp.exp | sp.cosh | sp.sinh | expm1):
        return _exponential(steps, node, result, x)
    return None


def _of_complex_operand(
    steps: Arithmetic, node: sp.Basic, result: Enclosure, operands: Sequence[Enclosure]
) -> Enclosure | None:
    """The two common cases in which no cut can be crossed."""
    z = operands[0]
    if isinstance(node, sp.exp):
        shift = steps.named(z.whole_error, "e")
        far = where(at_most(sp.re(z.value, evaluate=False) + shift, -_LARGEST_EXPONENT), sp.S.Zero)
        return replace(result, error=where(at_most(shift, 1e-3), 1.01 * shift * result.size, far))
    if node.is_Pow and abs(node.exp) == sp.S.Half and _is_widened_real(node.base):
        share = steps.named(z.whole_error / z.size, "e")
        error = where(at_most(share, 1e-3), 0.51 * share * result.size)
        return replace(result, error=error, low=-160, high=160)
    return None


def _power(steps: Arithmetic, result: Enclosure, base: Enclosure, power: Enclosure) -> Enclosure:
    exponent, error = float(power.value), sp.S.Zero
    if base.error != 0:
        share = steps.named(abs(exponent) * base.error / base.size, "e")
        error = where(at_most(share, 1e-3 * min(1, abs(exponent))), 1.01 * share * result.value)
    # A rounded exponent counts as often as the result's logarithm is large.
    decades = [exponent * base.low, exponent * base.high]
    from_exponent = power.ulps * min(2.31 * max(map(abs, decades)), _LARGEST_EXPONENT)
    ulps = result.ulps + abs(exponent) * (base.ulps + 2) + from_exponent
    return Enclosure(result.value, ulps, error, min(decades), max(decades), 1, base.is_nonzero)


def _exponential(steps: Arithmetic, node: sp.Basic, result: Enclosure, x: Enclosure) -> Enclosure:
    reach = 10 ** min(x.high, 30)
    decades, is_falling = reach / math.log(10), x.sign < 0 and isinstance(node, sp.exp | expm1)
    if isinstance(node, sp.exp | sp.cosh):
        low = -decades if isinstance(node, sp.exp) and x.sign <= 0 else 0
        result = replace(result, sign=1, is_nonzero=True, low=low)
    else:
        result = replace(result, sign=x.sign, is_nonzero=x.is_nonzero, low=min(x.low, 0) - 0.3)
    result = replace(result, high=0 if is_falling else decades)
    if x.error == 0 and x.ulps < 4:
        growth = 1 if is_falling and isinstance(node, expm1) else 1 + min(reach, _LARGEST_EXPONENT)
        return replace(result, ulps=result.ulps + growth * x.ulps)
    if x.error.is_Number and x.error < 1e-200 and isinstance(node, sp.exp | sp.cosh) and x.ulps < 4:
        return replace(result, ulps=result.ulps + 1 + (1 + min(reach, _LARGEST_EXPONENT)) * x.ulps)
    shift = steps.named(x.whole_error, "e")
    derivative = result.size + 1 if isinstance(node, sp.sinh) else result.size
    if isinstance(node, expm1):
        derivative = positive_part(result.value + 1) + 1e-15
    # Far out on the negative side even a large shift changes nothing.
    far = sp.oo
    if isinstance(node, sp.exp | expm1):
        far = where(at_most(x.value + shift, -_LARGEST_EXPONENT), sp.S.Zero)
    return replace(result, error=where(at_most(shift, 1e-3), 1.01 * shift * derivative, far))


def _between_the_ends(
    steps: Arithmetic, node: sp.Basic, result: Enclosure, operands: Sequence[Enclosure]
) -> Enclosure:
    """Evaluate the function at both ends of each operand's error. That also meets any cut."""
    values, error = [operand.value for operand in operands], sp.S.Zero
    for position, (operand, part) in enumerate(zip(operands, node.args, strict=True)):
        if operand.is_exact or (part.is_number and not isinstance(node, _ELEMENTARY)):
            continue
        # A shift of less than two roundings could vanish as it is added.
        shift = steps.named(replace(operand, ulps=operand.ulps + 2).whole_error, "e")
        leaves_the_axis = operand.is_complex and not _is_widened_real(part)
        for step in (shift, sp.I * shift)[: 1 + leaves_the_axis]:
            ahead, behind = (
                steps.named(node.func(*_moved(values, position, move), evaluate=False))
                for move in (step, -step)
            )
            change = sp.Abs(ahead - behind, evaluate=False)
            error += where(at_most(shift, 1e-6 * operand.size + 1e-30), change)
    return replace(result, error=error, sign=int(isinstance(node, hypot)))


def _moved(values: list[sp.Expr], position: int, move: sp.Expr) -> list[sp.Expr]:
    return [*values[:position], values[position] + move, *values[position + 1 :]]


def _is_widened_real(part: sp.Basic) -> bool:
    return isinstance(part, AsComplex) and bool(part.args[0].is_real)
