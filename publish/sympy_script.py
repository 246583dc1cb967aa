"""Formulas as a script that gives them to SymPy."""

import re
from collections.abc import Iterator, Sequence

import sympy as sp

from ..codegen.naming import LocalNames
from ..derivations import Formula
from ..derivations.records.typeset import TextPrinter


class _ScriptPrinter(TextPrinter):
    """Fractions stay exact, and a name of SymPy's, such as gamma, may be a symbol's too."""

    def __init__(self) -> None:
        super().__init__()
        self._names, self._local = dict[sp.Basic, str](), LocalNames(["sp", "Root"])

    def name(self, symbol: sp.Symbol) -> str:
        if symbol not in self._names:
            self._names[symbol] = self._local.named(symbol)
        return self._names[symbol]

    def _print(self, node: object, **settings: object) -> str:
        if isinstance(node, sp.Symbol):
            return self.name(node)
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
    lines = ["import sympy as sp", "from closedform import Root"]
    for formula in formulas:
        lines += ["", *_statements(formula)]
    return "\n".join(lines[:1] + lines[1 + ("Root(" not in "".join(lines)) :])


def _statements(formula: Formula) -> Iterator[str]:
    printer, steps = _ScriptPrinter(), formula.named_steps
    equations = formula.recurrence.equations if formula.recurrence else ()
    parts = sp.Tuple(formula.printed, *steps.values(), *(p for e in equations for p in e.parts))
    labels = {base.label for base in parts.atoms(sp.IndexedBase)}
    inner = sorted(parts.atoms(sp.Symbol) - labels - set(steps), key=str)
    yield f"# {' '.join(formula.description.split())}"
    unknowns = (symbol for symbol, value in steps.items() if value.has(symbol))  # of their own Root
    for symbol in dict.fromkeys([*(a.symbol for a in formula.arguments), *inner, *unknowns]):
        facts = "".join(
            f", {k}={x}" for k, x in symbol._assumptions_orig.items() if k != "commutative"
        )
        yield f"{printer.name(symbol)} = sp.Symbol({symbol.name!r}{facts})"
    yield from (f"{printer.name(symbol)} = {printer.doprint(x)}" for symbol, x in steps.items())
    yield f"{formula.name} = {printer.doprint(formula.printed)}"
    if equations:
        yield f"{formula.name}_equations = ["
        for each in equations:
            scope = f"  # for {each.index} = {each.first} .. {each.last}" * (each.index is not None)
            yield f"    {printer.doprint(each.item)},{scope}" + f"  # if {each.when}" * (
                each.when != sp.true
            )
        yield "]"
