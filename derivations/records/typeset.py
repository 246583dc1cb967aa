"""LaTeX for equations, broken to fit a page. A user's names stay text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import count, groupby
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from .lettering import GREEK, name_latex, upright
from .radicals import gathered
from .recurrence import Recurrence, Repeated

PAGE_WIDTH = 62  # in letters


class Asymptotic(NamedTuple):
    """For a Step: two sides whose ratio tends to 1."""

    left: Any
    right: Any


def _in_reading_order(total: sp.Expr) -> list[sp.Expr]:
    """Return the terms with a positive one first, as in x - a, and with cases last."""
    terms = sorted(total.as_ordered_terms(), key=lambda term: term.has(sp.Piecewise))
    first = next((term for term in terms if not term.as_coeff_Mul()[0].is_negative), terms[0])
    return terms if first.has(sp.Piecewise) else [first, *(x for x in terms if x is not first)]


class TextPrinter(StrPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, total: sp.Expr, order: Any = None) -> list[sp.Expr]:
        return _in_reading_order(total)

    def _print_Mul(self, node: sp.Expr) -> str:
        short = gathered(node)
        return str(super()._print_Mul(node) if short is node else self._print(short))

    def _print_Radical(self, node: sp.Expr) -> str:
        inside, order = map(self._print, node.args)
        return f"sqrt({inside})" if order == "2" else f"root({inside}, {order})"


@lru_cache(maxsize=4096)  # sibling functions repeat their definitions
def plain_text(node: sp.Basic) -> str:
    """Return it as SymPy's own input."""
    return str(TextPrinter().doprint(node))


class _LatexPrinter(LatexPrinter):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__({"mul_symbol": r"\,"})  # or names of several letters run together
        self._whole: Any = None

    def _print_Mul(self, node: sp.Expr) -> str:
        """As in a handbook, cases follow their factor, and positive factors share a root."""
        cases = [x for x in node.args if isinstance(x, sp.Piecewise)]
        if len(cases) == 1 and node is self._whole:  # with no closing bracket, none may follow
            factor = sp.Mul(*(x for x in node.args if x is not cases[0]))
            text = "-" if factor == -1 else self.parenthesize(factor, PRECEDENCE["Add"])
            return rf"{text} {self._print(cases[0])}"
        short = gathered(node)
        return str(super()._print_Mul(node) if short is node else self._print(short))

    def _as_ordered_terms(self, total: sp.Expr, order: Any = None) -> list[sp.Expr]:
        return _in_reading_order(total)

    def doprint(self, node: Any) -> str:
        self._whole = node
        return str(super().doprint(node))

    def _print_And(self, node: sp.And) -> str:
        return str(self._print_LogOp(sorted(node.args, key=sp.default_sort_key), r"\text{ and }"))

    def _print_Or(self, node: sp.Or) -> str:
        return str(self._print_LogOp(sorted(node.args, key=sp.default_sort_key), r"\text{ or }"))

    def _print_expm1(self, node: sp.Expr, exp: str | None = None) -> str:
        text = rf"\left({self._print(sp.exp(node.args[0], evaluate=False))} - 1\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_log1p(self, node: sp.Expr, exp: str | None = None) -> str:
        return str(self._print_log(sp.log(1 + node.args[0], evaluate=False), exp))

    def _print_fma(self, node: sp.Expr, exp: str | None = None) -> str:
        a, b, c = node.args
        text = rf"\left({self._print(a * b + c)}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_Derivative(self, node: sp.Derivative) -> str:
        """SymPy leaves a product bare, which reads as the derivative of its first factor."""
        text, operand = str(super()._print_Derivative(node)), self._print(node.expr)
        if _is_plain_derivative(node):
            above, below = re.split(
                r"\}\{(?=d|\\partial)", text.removesuffix(f" {operand}"), maxsplit=1
            )
            return f"{above} {name_latex(node.expr.func.__name__)}}}{{{below}"
        if node.expr.is_Mul and text.endswith(f" {operand}"):
            return rf"{text.removesuffix(operand)}\left({operand}\right)"
        return text

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        return name_latex(string)  # SymPy would read `rebar` as a bar over `re`

    def _print_Indexed(self, node: sp.Indexed) -> str:
        """SymPy would stack the index under a name's own subscript."""
        head, _, own = node.base.name.partition("_")
        scripts = [name_latex(own.replace("_", ","))] * bool(own) + [self._print(node.indices[0])]
        return f"{name_latex(head)}_{{{','.join(scripts)}}}"

    def _print_str(self, text: str) -> str:
        return upright(text)

    def _print_Piecewise(self, node: sp.Piecewise) -> str:
        text = str(super()._print_Piecewise(node))
        text = re.sub(r"(?<![_^]\{)(?<![_^]\{- )\\frac", r"\\dfrac", text)  # but for scripts
        return re.sub(r"\\\\(?!\[)", r"\\\\[1.5ex] ", text)


def equations_latex(
    equations: list[Any], pack_from: int | None = None, width: float = PAGE_WIDTH
) -> list[str]:
    """Return pairs as equations and all else as it is. Parts too wide to fit get names.

    From line `pack_from` on, short equations share a line.
    """
    names = (sp.Symbol(f"Xi_{number}") for number in count(1))
    latex, lines = _LatexPrinter().doprint, []
    pending, used = list(equations), 0.0
    while pending:
        equation = pending.pop(0)
        if not isinstance(equation, tuple):
            lines.append(latex(equation))
            continue
        left, right, *suffix = equation
        if isinstance(right, sp.Piecewise) and printed_width(right) > width - printed_width(left):
            words = [rf"\text{{for }} {latex(holds)}" for _, holds in right.args]
            words[-1] = r"\text{otherwise}" if right.args[-1].cond == sp.true else words[-1]
            pairs = zip(right.args, words, strict=True)
            pending[:0] = [(left, arm.expr, *suffix, text) for arm, text in pairs]
            used = width
            continue
        parts: dict[sp.Expr, sp.Symbol] = {}
        if (
            isinstance(left, sp.Expr)
            and printed_width(left) + printed_width(right) > width
            and (printed_width(left) > printed_width(right))
        ):
            rows = _rows(left, width - 6, parts, names)
            pending[:0] = [(name, part) for part, name in parts.items()]
            body, used = r" \\ &\quad ".join([*rows, f"= {latex(right)}"]), width
            lines.append(rf"\begin{{aligned}} &{body} \end{{aligned}}")
            continue
        room = max(width - printed_width(left), width // 2)
        rows = [latex(right)]
        if isinstance(right, sp.Expr) and printed_width(right) > room:
            rows = _rows(right, room, parts, names)
        pending[:0] = [(name, part) for part, name in parts.items()]
        sign = r"\sim" if isinstance(equation, Asymptotic) else "="
        needed = printed_width(left) + printed_width(right) + 7
        if suffix:
            words_text = r",\quad ".join(suffix)
            if len(rows) == 1 and needed + 14 * len(suffix) <= width:
                rows[0] += rf"\qquad {words_text}"
            else:
                rows.append(rf"\qquad {words_text}")
            needed = width + 1
        if pack_from is not None and len(lines) > pack_from and used + needed <= width:
            lines[-1] += rf", \qquad {latex(left)} {sign} {rows[0]}"
            used += needed
            continue
        used = needed
        if len(rows) == 1:
            lines.append(f"{latex(left)} {sign} {rows[0]}")
        else:
            body = r" \\ &\quad ".join(rows)
            lines.append(rf"\begin{{aligned}} {latex(left)} &{sign} {body} \end{{aligned}}")
    return lines


def recurrence_latex(recurrence: Recurrence) -> list[str]:
    """Return its equations as lines, under a heading wherever their range changes."""
    latex, lines = _LatexPrinter().doprint, []
    for repeated, equations in groupby(recurrence.equations, lambda e: replace(e, item=sp.true)):
        lines.append(rf"\text{{with}}{_range_latex(repeated)}:")
        lines += equations_latex([equation.item.args for equation in equations], pack_from=0)
    if recurrence.eigenvalue is not None:
        determinant = rf"\Delta({latex(recurrence.eigenvalue)})"
        lines.append(rf"\text{{whose determinant is }} {determinant}")
    if recurrence.peaks:
        lines.append(r"\text{and whose solution is scaled to be 1 at its largest station}")
    return lines


def _range_latex(repeated: Repeated) -> str:
    latex = _LatexPrinter().doprint
    text = "" if repeated.when == sp.true else rf"\text{{, if }} {latex(repeated.when)}"
    if repeated.index is None:
        return text
    index, first, last = map(latex, (repeated.index, repeated.first, repeated.last))
    return text + rf"\text{{, for }} {index} = {first}" + rf", \ldots, {last}" * (first != last)


def _rows(
    total: sp.Expr, room: float, parts: dict[sp.Expr, sp.Symbol], names: Iterator[sp.Symbol]
) -> list[str]:
    rows, used = [""], 0.0
    for term in _in_reading_order(total):
        if printed_width(term) > room and (broken := _broken_bracket(term, room, parts, names)):
            if rows != [""]:
                broken[0] = broken[0] if broken[0].startswith("-") else f"+ {broken[0]}"
            rows, used = [*filter(None, rows), *broken], room
            continue
        while printed_width(term) > room and (part := _widest_part(term)) is not None:
            if part not in parts:
                parts[part] = next(names)
            term = term.xreplace({part: parts[part]})
        text = _LatexPrinter().doprint(term)
        if used and used + printed_width(term) > room:
            rows, used = [*rows, ""], 0.0
        rows[-1] += text if rows == [""] or text.startswith("-") else f" + {text}"
        used += printed_width(term) + 2
    return rows


def _broken_bracket(
    term: sp.Expr, room: float, parts: dict[sp.Expr, sp.Symbol], names: Iterator[sp.Symbol]
) -> list[str]:
    """Return a product as its short factors before a bracket of several rows, if it is one."""
    sums = [factor for factor in term.args if factor.is_Add] if term.is_Mul else []
    total = max(sums, key=printed_width, default=None)
    if total is None:
        return []
    factor = sp.Mul(*(x for x in term.args if x is not total))
    if printed_width(factor) > room / 2:
        return []
    rows = _rows(total, room - printed_width(factor) - 2, parts, names)
    text = "-" if factor == -1 else _LatexPrinter().doprint(factor)
    text = rf"\left({text}\right)" if factor.is_Add else text
    rows[0] = rf"{text} \Bigl({rows[0]}"
    rows[-1] += r"\Bigr)"
    return rows


def _widest_part(term: sp.Expr) -> sp.Expr | None:
    parts = [part for part in term.atoms(sp.Add, sp.Piecewise) - {term} if printed_width(part) > 12]
    return max(sorted(parts, key=sp.default_sort_key), key=printed_width, default=None)


def printed_width(node: Any) -> float:
    """Estimate the printed width, in letters."""
    return _width(node) if isinstance(node, sp.Basic) else len(str(node))


@lru_cache(maxsize=2**14)
def _width(node: sp.Basic) -> float:
    if isinstance(node, sp.Indexed):
        return printed_width(node.base.label) + 0.6 * printed_width(node.indices[0])
    if node.is_Rational:
        return max(len(str(node.p)), len(str(node.q))) + 0.5
    if _is_plain_derivative(node):
        return 4
    if node.is_Atom:
        head, _, subscript = str(node).partition("_")
        return (1 if head in GREEK else len(head)) + 0.7 * min(len(subscript), 5) + 0.2
    widths = [printed_width(operand) for operand in node.args]
    if node.is_Add:
        return sum(widths) + 2.2 * (len(widths) - 1)
    if node.is_Pow:
        return (
            widths[0]
            + (1.5 if node.base.is_Add else 0)
            + (0 if node.exp == -1 else 0.6 * widths[1])
        )
    if node.is_Mul:
        above, below = 0.0, 0.0
        for factor, width in zip(node.args, widths, strict=True):
            if factor.is_Pow and factor.exp.is_Number and factor.exp < 0:
                below += width
            elif factor != -1:
                above += width + 2.5 * factor.is_Add
        return max(above, below)
    if isinstance(node, sp.Piecewise):
        return 7 + sum(max(printed_width(pair.args[side]) for pair in node.args) for side in (0, 1))
    return (2.5 if node.is_Relational else 4) + sum(widths)


def _is_plain_derivative(node: sp.Basic) -> bool:
    """Whether it is that of an unknown function, which is printed without its arguments."""
    is_unknown = isinstance(node, sp.Derivative) and isinstance(node.expr, AppliedUndef)
    return is_unknown and all(x.is_Symbol for x in node.expr.args)
