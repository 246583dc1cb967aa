"""Formulas as a script that gives them to SymPy."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp

from ..codegen.naming import LocalNames
from ..derivations import Formula
from ..derivations.records.typeset import TextPrinter


class ScriptPrinter(TextPrinter):
    """Fractions stay exact, and a name of SymPy's, such as gamma, may be a symbol's too."""

    def __init__(self) -> None:
        super().__init__()
        self._names, self._local = dict[sp.Basic, str](), LocalNames(["sp", "Root"])
        self._functions, self._texts = set[sp.Basic](), dict[sp.Basic, str]()

    def text(self, node: sp.Basic) -> str:
        """Sibling formulas repeat their definitions, which are printed once."""
        if node not in self._texts:
            self._texts[node] = self.doprint(node)
        return self._texts[node]

    def declaration(self, symbol: sp.Symbol) -> str:
        facts = symbol._assumptions_orig.items()
        given = "".join(f", {k}={x}" for k, x in facts if k != "commutative")
        return f"{self.name(symbol)} = sp.Symbol({symbol.name!r}{given})"

    def definition(self, left: sp.Basic, right: sp.Expr) -> str:
        """A step with an index, such as alpha[m], becomes a function of it."""
        if not isinstance(left, sp.Indexed):
            return f"{self.name(left)} = {self.text(right)}"
        self._functions.add(left.base)
        return f"def {self.doprint(left)}: return {self.text(right)}"

    def name(self, symbol: sp.Symbol | sp.IndexedBase) -> str:
        if symbol not in self._names:
            self._names[symbol] = self._local.named(sp.Symbol(symbol.name))
        return self._names[symbol]

    def _print(self, node: object, **settings: object) -> str:
        if isinstance(node, sp.Symbol):
            return self.name(node)
        if isinstance(node, sp.Indexed) and node.base in self._functions:
            return f"{self.name(node.base)}({self.stringify(node.indices, ', ')})"
        if isinstance(node, sp.MatrixBase):
            return f"sp.Matrix({self._print(node.tolist())})"
        if isinstance(node, sp.IndexedBase):
            return f"sp.IndexedBase({node.name!r})"
        if isinstance(node, sp.Rational) and not node.is_Integer:
            return f"sp.Rational({node.p}, {node.q})"
        if isinstance(node, sp.core.function.AppliedUndef):
            return f"sp.Function({node.name!r})({self.stringify(node.args, ', ')})"
        if isinstance(node, sp.re | sp.im):  # which SymPy would take minutes to multiply out
            return f"sp.{node.func}({self._print(node.args[0])}, evaluate=False)"
        text = str(super()._print(node, **settings))
        is_named = isinstance(node, sp.Basic) and not (node.is_Add or node.is_Mul or node.is_Pow)
        head = re.match(r"\w*", text)
        is_sympys = is_named and head and hasattr(sp, head[0]) and not isinstance(node, sp.Rel)
        return f"sp.{text}" if is_sympys or isinstance(node, sp.Eq | sp.Ne) else text

    def _print_Pow(self, node: sp.Pow, rational: bool = False) -> str:
        if node.exp == sp.S.Half:
            return f"sp.sqrt({self._print(node.base)})"
        base, power = (self.parenthesize(x, 60, strict=False) for x in node.args)
        return f"{'sp.S(' + base + ')' if node.base.is_Integer else base}**{power}"


def sympy_script(formulas: Sequence[Formula]) -> str:
    lines = [line for formula in formulas for line in ("", *statements(formula, ScriptPrinter()))]
    return "\n".join(with_imports(lines))


def with_imports(lines: Sequence[str]) -> list[str]:
    has_root = any("Root(" in line for line in lines)
    return ["import sympy as sp", *["from closedform import Root"] * has_root, *lines]


def statements(formula: Formula, printer: ScriptPrinter) -> Iterator[str]:
    steps = formula.named_steps
    equations = formula.recurrence.equations if formula.recurrence else ()
    parts = [formula.printed, *steps.values(), *(p for e in equations for p in e.parts)]
    inner = sorted(set[sp.Symbol]().union(*map(_symbols, parts)) - set(steps), key=str)
    yield f"# {' '.join(formula.description.split())}"
    unknowns = (s for s, value in steps.items() if s in _symbols(value))  # of their own Root
    declared = dict.fromkeys([*(a.symbol for a in formula.arguments), *inner, *unknowns])
    yield from map(printer.declaration, declared)
    yield from (printer.definition(left, right) for left, right in steps.items())
    yield f"{formula.name} = {printer.text(formula.printed)}"
    if equations:
        yield f"{formula.name}_equations = ["
        for each in equations:
            scope = f"  # for {each.index} = {each.first} .. {each.last}" * (each.index is not None)
            condition = f"  # if {each.when}" * (each.when != sp.true)
            yield f"    {printer.text(each.item)},{scope}{condition}"
        yield "]"


def equation_statements(
    pairs: Sequence[tuple[Any, sp.Expr]], printer: ScriptPrinter
) -> Iterator[str]:
    """Yield statements for a list of equations, which may define each other's symbols."""
    equations = [sp.Eq(left, right, evaluate=False) for left, right in pairs]
    symbols = set[sp.Symbol]().union(*map(_symbols, equations))
    yield from map(printer.declaration, sorted(symbols, key=str))
    yield "equations = ["
    yield from (f"    {printer.text(equation)}," for equation in equations)
    yield "]"


@lru_cache(maxsize=4096)
def _symbols(node: sp.Basic) -> frozenset[sp.Symbol]:
    node = sp.S(node)
    return frozenset(node.atoms(sp.Symbol) - {base.label for base in node.atoms(sp.IndexedBase)})
