"""An expression with its named definitions, as a graph in which equal parts are one object.

Names are resolved here, once. So sibling formulas share the terms that they have in common,
whatever they call them, and a walk finds a value again by identity, which is quick.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

import sympy as sp

Definitions = Mapping[sp.Symbol, sp.Expr]

# These have the operands (body, variable, low, high), and an NthRoot then its number.
BINDERS = frozenset({"Root", "NthRoot", "Tridiagonal", "Integral", "Sum", "Product"})
# These decide which of their operands are needed.
_LAZY = frozenset({"Piecewise", "And", "Or", "Certainly", "ITE"})
_TERMS: WeakValueDictionary[Any, "Term"] = WeakValueDictionary()
_KEPT_NAMES = 512


class UnworkableError(ValueError):
    """A derivative that SymPy leaves as it is."""


class Term:
    """`kind` is the name of SymPy's class, or a comparison's sign. `node` is one way to write it.

    `needed` are the operands that are always evaluated, and `inputs` the symbols it depends on.
    """

    __slots__ = ("__weakref__", "inputs", "kind", "names", "needed", "node", "operands")

    def __init__(
        self, kind: str, operands: tuple["Term", ...], node: sp.Basic, names: "Names"
    ) -> None:
        self.kind, self.operands, self.node, self.names = kind, operands, node, names
        self.needed = operands[2:] if kind in BINDERS else () if kind in _LAZY else operands
        self.inputs: frozenset[Term] = frozenset().union(*(part.inputs for part in operands))
        if kind == "Symbol":
            self.inputs = frozenset([self])
        elif kind in BINDERS:
            self.inputs -= {operands[1]}
        elif kind == "Piecewise":
            self.needed = operands[1:2]


class Names:
    """Turns expressions into terms, under one set of definitions."""

    def __init__(self, where: Definitions, depth: int = 0) -> None:
        self.where, self._depth = where, depth
        self._terms: dict[sp.Basic, Term] = {}

    def term(self, node: sp.Basic) -> Term:
        if (term := self._terms.get(node)) is None:
            term = self._terms[node] = self._resolved(node)
        return term

    def _resolved(self, node: sp.Basic) -> Term:
        if node in self.where:
            self._resolve_earlier_than(node)
            return self.term(sp.S(self.where[node]))
        if node.is_Symbol:
            return symbol_term(node)
        kind = node.rel_op if node.is_Relational else type(node).__name__
        if node.is_Atom or (isinstance(node, sp.hyper | sp.meijerg) and not node.free_symbols):
            return self._shared("Routine" if kind == "Routine" else "Number", (), node, node)
        if isinstance(node, sp.Derivative | sp.Subs):
            return self.term(differentiated(node))
        if kind == "Root" and len(node.args) == 3:
            parts = sp.Tuple(*sp.Poly(*node.args[:2]).all_coeffs()), node.args[2]
            return self._shared("PolynomialRoot", tuple(map(self.term, parts)), node)
        if kind == "Determinant":
            entries = sp.Tuple(*(sp.Tuple(*k, x) for k, x in node.arg.todok().items()))
            return self._shared(kind, (self.term(entries), self.term(sp.S(node.arg.rows))), node)
        if kind in BINDERS:
            kind = "NthRoot" if kind == "Root" and len(node.args) == 5 else kind
            body, variable, *limits = node.args if kind == "NthRoot" else bound_parts(node)
            inside, body = _BodyNames(self, variable), with_indexed_steps(body, self.where)
            operands = (inside.term(body), inside.term(variable), *map(self.term, limits))
        elif kind == "Piecewise":  # its operands are value, condition, value, condition, ...
            operands = tuple(self.term(part) for case in node.args for part in case.args)
        else:
            operands = tuple(map(self.term, node.args))
        return self._shared(kind, operands, node)

    def _resolve_earlier_than(self, name: sp.Symbol) -> None:
        """Take the definitions in their order, or a long chain would recurse too deep."""
        if any(
            s in self.where and s not in self._terms for s in symbols_in(sp.S(self.where[name]))
        ):
            for earlier in list(needed_definitions(self.where, name))[:-1]:
                self.term(earlier)

    def _shared(self, kind: str, operands: tuple[Term, ...], node: sp.Basic, *marks: Any) -> Term:
        key = kind, operands, *marks
        if (term := _TERMS.get(key)) is None:
            term = _TERMS[key] = Term(kind, operands, node, self)
        return term


class _BodyNames(Names):
    """Inside a sum, an integral or an equation, whose variable hides any symbol of its name."""

    def __init__(self, outer: Names, variable: sp.Symbol) -> None:
        super().__init__({}, outer._depth + 1)
        self._outer, self._variable = outer, variable
        self._terms[variable] = self._shared("Symbol", (), variable, variable, self._depth)

    def _resolved(self, node: sp.Basic) -> Term:
        varies = self._variable in symbols_in(node)
        return super()._resolved(node) if varies else self._outer.term(node)


NO_NAMES = Names({})
_NAMES: dict[tuple[int, int], Names] = {}


def names_of(where: Definitions) -> Names:
    """Return the resolver of these definitions, which remembers its work for the next call."""
    key = id(where), len(where)  # the resolver keeps `where` alive, and so its id its own
    if not where:
        return NO_NAMES
    if key not in _NAMES:
        if len(_NAMES) == _KEPT_NAMES:
            del _NAMES[next(iter(_NAMES))]
        _NAMES[key] = Names(where)
    return _NAMES[key]


def symbol_term(symbol: sp.Symbol) -> Term:
    return NO_NAMES._shared("Symbol", (), symbol, symbol)


@lru_cache(maxsize=2**16)
def symbols_in(expression: sp.Basic) -> frozenset[sp.Symbol]:
    """Return the free symbols, which SymPy would seek anew for each formula that has the part."""
    return frozenset(expression.free_symbols)


def needed_definitions(where: Definitions, *expressions: sp.Basic) -> dict[sp.Symbol, sp.Expr]:
    """Return the definitions on which the expressions depend, in their order."""
    needed = set[sp.Symbol]().union(*(symbols_in(sp.S(part)) for part in expressions))
    for symbol, value in reversed(list(where.items())):
        if symbol in needed:
            needed |= symbols_in(sp.S(value))
    return {symbol: sp.S(value) for symbol, value in where.items() if symbol in needed}


def with_indexed_steps(node: sp.Basic, where: Definitions) -> Any:
    """Put in the steps such as A[m], which stand for a term's part inside a sum over m."""
    steps: dict[sp.Basic, sp.Basic] = {}
    for symbol, value in where.items():
        if isinstance(symbol, sp.Indexed):
            steps[symbol] = _replaced_once(sp.S(value), steps)
    return _replaced_once(node, steps) if steps else node


def _replaced_once(node: sp.Basic, done: dict[sp.Basic, sp.Basic]) -> sp.Basic:
    """Like `xreplace`, but it leaves a sum's cases apart, and adds what it has met to `done`."""
    if node not in done:
        parts = () if node.is_Atom else tuple(_replaced_once(x, done) for x in node.args)
        if node.is_Atom or parts == node.args:
            done[node] = node
        elif isinstance(node, sp.Sum | sp.Product):
            done[node] = sp.Expr.__new__(type(node), *parts)
            done[node].is_commutative = True
        else:
            done[node] = node.func(*parts)
    return done[node]


def bound_parts(node: sp.Basic) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """Return the body, variable and limits of a root, or of the outermost integral or sum."""
    if isinstance(node, sp.Integral | sp.Sum | sp.Product):
        *inner, (variable, low, high) = node.limits
        body = node.func(node.function, *inner) if inner else node.function
    else:
        body, variable, low, high = node.args
    return body, variable, low, high


def differentiated(node: sp.Derivative | sp.Subs) -> sp.Expr:
    """Carry out a derivative, or the substitution in one, but leave integrals and sums be."""
    pending = (sp.Derivative, sp.Subs)
    body = node.expr.replace(lambda part: isinstance(part, pending), differentiated)
    if isinstance(node, sp.Subs):
        return body.subs(list(zip(node.variables, node.point, strict=True)), simultaneous=True)
    body = body.replace(lambda part: isinstance(part, sp.binomial), sp.expand_func)
    # Every argument is real, and SymPy cannot differentiate Abs(u) unless it knows so.
    reals = {s: sp.Dummy(real=True) for s in node.free_symbols if not s.is_real}
    counts = sp.Tuple(*node.variable_count).xreplace(reals)
    result = sp.diff(body.xreplace(reals), *counts).xreplace({d: s for s, d in reals.items()})
    if result.has(*pending):
        raise UnworkableError(f"{node!s:.60} cannot be compiled, since SymPy cannot work it out.")
    return result
