"""Nodes by which a rewritten form tells the error analysis what it could not see."""

import sympy as sp


class AsComputed(sp.Function):  # type: ignore[misc]
    """Whatever float the operand comes to. The form is right for that, so it has no error."""


class ErrorOf(sp.Function):  # type: ignore[misc]
    """The operand's true value less its computed one: zero, give or take its error."""


class Underflow(sp.Function):  # type: ignore[misc]
    """What was lost to underflow in a product as small as the operand: zero, give or take."""


class Tail(sp.Function):  # type: ignore[misc]
    """`Tail(x, reach, rest, c0, c1, ...)`: a power series in x that stays close to c0.

    For |x| <= reach, the terms after those given come to at most `rest` times the next power.
    """
