"""Gathers the roots of a product under one sign, for print. SymPy gives each factor its own."""

from typing import Any

import sympy as sp


class Radical(sp.Function):  # type: ignore[misc]
    """`Radical(x, order)`: a root that is not spread over the factors of x."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        inside, order = self.args
        text = rf"\sqrt{f'[{order}]' * (order != 2)}{{{printer._print(inside)}}}"
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


def gathered(product: sp.Mul) -> sp.Expr:
    """Return an equal product, in which factors that cannot be negative share their roots."""
    roots: dict[int, list[sp.Expr]] = {}
    for x in product.args:
        is_root = x.is_Pow and x.exp.is_Rational and abs(x.exp.p) == 1 and x.exp.q > 1
        if is_root and x.base.is_nonnegative:
            roots.setdefault(x.exp.q, []).append(x)
    # The wavenumber of a beam on a foundation has its 4 under the root.
    number = sp.Mul(*(x for x in product.args if x.is_number))
    if 4 in roots and number.is_positive and number**4 in (4, sp.Rational(1, 4)):
        roots = {order: [x for x in own if not x.is_number] for order, own in roots.items()}
        roots[4] += [x for x in product.args if x.is_number]
    shared = {order: own for order, own in roots.items() if len(own) > 1}
    if not shared:
        return product
    factors = [x for x in product.args if not any(x in own for own in shared.values())]
    for order, own in shared.items():
        sign = -1 if all(x.is_Pow and x.exp < 0 for x in own) else 1
        factors.append(Radical(sp.Mul(*(x ** (sign * order) for x in own)), order) ** sign)
    return sp.Mul(*factors)
