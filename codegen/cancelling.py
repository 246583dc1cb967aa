"""Makes a derived formula give NaN where floats would lose its digits, for the slow path."""

from functools import cache

import sympy as sp

from ..derivations.formula import Certainly
from .program import Program, rebuilt

_EXACT = 2**53  # below which floats hold every whole number
_MOST_CANCELLED = 100  # the terms' size over their sum


def with_checks(program: Program, in_floats: sp.Basic | None) -> Program:
    """Return the program of one result, or of NaN where it cancels or `in_floats` is false."""
    wholes = {symbol for symbol in program.definitions if symbol.is_integer}

    @cache
    def checked(node: sp.Basic) -> sp.Basic:
        if node.is_Atom or node.is_Relational:
            return node
        if node.is_Add and node.free_symbols.isdisjoint(wholes) and (size := _size_to_watch(node)):
            exact, benign = (
                Certainly(sp.Le(size, limit, evaluate=False))
                for limit in (_EXACT // _MOST_CANCELLED, _MOST_CANCELLED * _magnitude(node))
            )
            return _if(sp.Or(exact, benign, evaluate=False), node)
        return rebuilt(node, checked)

    definitions = {symbol: checked(sp.S(value)) for symbol, value in program.definitions.items()}
    result = checked(program.results[0])
    if in_floats is not None:
        # With a name for each side, SymPy does not multiply out the cases in the test.
        sides = sp.ordered({x for test in in_floats.atoms(sp.Rel) for x in test.args if x.args})
        names = {side: sp.Symbol(f"side {k}", real=True) for k, side in enumerate(sides)}
        definitions |= {name: side for side, name in names.items()}
        result = _if(_renamed(in_floats, names), result)
    return Program(program.parameters, definitions, (result,))


def _renamed(node: sp.Basic, names: dict[sp.Basic, sp.Symbol]) -> sp.Basic:
    return names.get(node) or rebuilt(node, lambda part: _renamed(part, names))


def _if(holds: sp.Basic, value: sp.Expr) -> sp.Expr:
    return sp.Piecewise((value, holds), (sp.nan, True), evaluate=False)


def _magnitude(value: sp.Expr) -> sp.Expr:
    return value if value.is_nonnegative else sp.Abs(value, evaluate=False)


def _size_to_watch(total: sp.Add) -> sp.Expr | None:
    """Return the size of a whole polynomial's terms, if they may cancel once they are rounded."""
    symbols = sorted(total.free_symbols, key=str)
    if not symbols or not all(symbol.is_integer for symbol in symbols):
        return None
    signs = {x: sp.Dummy() for x in total.atoms(sp.Pow) if x.base == -1}
    plain = total.xreplace(signs)
    if not plain.is_polynomial() or not (own := [x for x in symbols if plain.has(x)]):
        return None
    polynomial = sp.Poly(plain, *own, *signs.values())
    if not (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        return None
    terms = [(powers[: len(own)], c) for powers, c in polynomial.terms()]
    has_one_sign = not signs and len({c > 0 for _, c in terms}) == 1
    if max(sum(powers) for powers, _ in terms) < 2 or (
        has_one_sign and all(x.is_nonnegative for x in own)
    ):
        return None
    if len(own) == 1 and _leads_when_rounded([(k, c) for (k,), c in terms]):
        return None
    sizes = list(map(_magnitude, own))
    return sp.Add(*(abs(c) * sp.Mul(*map(pow, sizes, powers)) for powers, c in terms))


def _leads_when_rounded(terms: list[tuple[int, sp.Rational]]) -> bool:
    """Whether the highest power outweighs the others, from where floats first round."""
    degree = max(k for k, _ in terms)
    first, *others = sorted((abs(c) for k, c in terms if k == degree), reverse=True)
    whole = sp.ilcm(1, *(c.q for _, c in terms))
    x = float(_EXACT / (whole * sum(abs(c) for _, c in terms))) ** (1 / degree)
    lower = sum(abs(c) * x ** (k - degree) for k, c in terms if k < degree)
    return bool(x >= 1 and _MOST_CANCELLED * (first - sum(others) - lower) >= 2 * first)
