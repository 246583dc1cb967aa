"""How large the terms are that cancel in a value, so that a function can tell if floats will do."""

import sympy as sp

from .definitions import Definitions


class Sizes:
    """A value's rounding error is about one rounding of its size. Sizes are held squared.

    Errors are taken as independent, so their squares add. The sum of the worst cases would be far
    above the truth after an elimination. Sizes of named steps are added to the steps, but a value
    in which nothing cancels needs none.
    """

    def __init__(self, steps: Definitions) -> None:
        self._steps, self._known = steps, dict[sp.Basic, sp.Expr | None]()

    def of(self, node: sp.Expr) -> sp.Expr:
        size = self._cancelling(node)
        return square(node) if size is None else size

    def _cancelling(self, node: sp.Expr) -> sp.Expr | None:
        if node not in self._known:
            self._known[node] = self._found(node)
        return self._known[node]

    def _found(self, node: sp.Expr) -> sp.Expr | None:
        if node in self._steps.where:
            size = self._cancelling(self._steps.where[node])
            return size and self._steps.let(f"size of {node}", size, nonnegative=True)
        if node.is_Atom or node.is_number or not isinstance(node, _ARITHMETIC):
            return None
        if isinstance(node, sp.Piecewise):
            if all(self._cancelling(value) is None for value, _ in node.args):
                return None
            return sp.Piecewise(*((self.of(x), holds) for x, holds in node.args), evaluate=False)
        if node.is_Add:
            return None if self._is_benign(node) else sp.Add(*map(self.of, node.args))
        if node.is_Mul:
            return self._of_product(node.args)
        if node.is_Pow and node.exp.is_Rational:
            size = self._cancelling(node.base)
            return size and node.exp**2 * size * square(node.base) ** (node.exp - 1)
        return self._of_function(node)

    def _is_benign(self, total: sp.Add) -> bool:
        """Terms of one sign cannot cancel, and the difference of two arguments is exact."""
        terms = total.args
        if any(self._cancelling(term) is not None for term in terms):
            return False
        unsigned = (-x if x.could_extract_minus_sign() else x for x in terms)
        are_given = (x.is_Integer or (x.is_Symbol and x not in self._steps.where) for x in unsigned)
        has_one_sign = all(x.is_nonnegative for x in terms) or all(x.is_nonpositive for x in terms)
        return has_one_sign or (len(terms) == 2 and all(are_given))

    def _of_product(self, factors: tuple[sp.Expr, ...]) -> sp.Expr | None:
        terms = [
            size * sp.Mul(*map(square, factors[:k] + factors[k + 1 :]))
            for k, factor in enumerate(factors)
            if (size := self._cancelling(factor)) is not None
        ]
        return sp.Add(*terms) if terms else None

    def _of_function(self, node: sp.Expr) -> sp.Expr | None:
        """Each operand's error is passed on by the derivative."""
        is_exact = [self._cancelling(x) is None for x in node.args]
        if all(is_exact) and isinstance(node, _WELL_CONDITIONED):
            return None
        if isinstance(node, sp.Abs | sp.Min | sp.Max):
            return sp.Add(*map(self.of, node.args))
        if node.is_Pow and node.exp.is_integer:
            return square(node) * (1 + square(node.exp) * self.of(node.base) / square(node.base))
        places = [sp.Dummy(real=True) for _ in node.args]
        general, back = node.func(*places), dict(zip(places, node.args, strict=True))
        slopes = (square(general.diff(x).xreplace(back)) * self.of(back[x]) for x in places)
        return square(node) + sp.Add(*slopes)


_ARITHMETIC = sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Min, sp.Max
_WELL_CONDITIONED = sp.Abs, sp.Min, sp.Max, sp.atan, sp.atan2, sp.asinh, sp.floor, sp.Mod


def square(node: sp.Expr) -> sp.Expr:
    return sp.Pow(node, 2, evaluate=node.is_Atom or node.is_Mul or node.is_Pow)


def magnitude(node: sp.Expr) -> sp.Expr:
    """Return |node|, without the search for its sign that SymPy would make."""
    if node.is_Mul:
        return sp.Mul(*map(magnitude, node.args))
    if node.is_Atom or node.is_number:
        return abs(node)
    if node.is_Pow and node.exp.is_Rational:
        return magnitude(node.base) ** node.exp
    return sp.Abs(node, evaluate=False)


def largest(values: list[sp.Expr]) -> sp.Expr:
    own = [x for x in dict.fromkeys(values) if x != 0]
    return sp.Max(*own, evaluate=False) if len(own) > 1 else own[0] if own else sp.S.Zero
