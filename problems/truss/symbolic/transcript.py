"""Formulas as plain text in SymPy's own notation, and that text as a tree. It is never run."""

import ast
import re
from fractions import Fraction
from functools import partial, reduce
from operator import add, mul, neg, sub, truediv
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from ...expressions import Operation, Tree
from .lattice import UndecidedError

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_OPERATORS |= {ast.BitAnd: "and", ast.BitOr: "or"}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_FUNCTIONS = {"Eq": "==", "Ne": "!=", "Mod": "%", "Min": "min", "Max": "max", "Abs": "abs"}
_IN_SYMPY: dict[type, Any] = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.Div: truediv}
_IN_SYMPY |= {ast.Pow: pow, ast.USub: neg, ast.Invert: sp.Not, ast.BitAnd: sp.And, ast.BitOr: sp.Or}
_IN_SYMPY |= {ast.Lt: sp.Lt, ast.LtE: sp.Le, ast.Gt: sp.Gt, ast.GtE: sp.Ge}
_FOR_READERS: dict[str, Any] = {
    **{
        name: partial(getattr(sp, name), evaluate=False)
        for name in ("Eq", "Ne", "Mod", "Piecewise")
    },
    "ITE": lambda test, yes, no: (test & yes) | (~test & no),
    "Sum": sp.Sum,
    "pi": lambda: sp.pi,
}


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return re.sub(r"[{},\\]", "_", symbol.name)

    def _print_Pi(self, constant: sp.Expr) -> str:
        return "pi()"

    def _print_Exp1(self, constant: sp.Expr) -> str:
        return "exp(1)"


def text_of(expression: Any) -> str:
    return str(_Printer({"order": "none"}).doprint(sp.S(expression)))


def expression_of(text: str) -> sp.Basic:
    """Return the text of `text_of` as SymPy again, for a reader."""
    return _expression(ast.parse(text, mode="eval").body)


def _expression(node: ast.expr) -> Any:
    match node:
        case ast.Name(name):
            return sp.Symbol(name)
        case ast.Constant(value):
            return sp.S(value)
        case ast.UnaryOp(sign, operand):
            return _IN_SYMPY[type(sign)](_expression(operand))
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            return _IN_SYMPY[type(sign)](_expression(left), _expression(right))
        case ast.Tuple(parts):
            return tuple(map(_expression, parts))
        case ast.Call(ast.Name(name), arguments, []):
            function = _FOR_READERS.get(name) or getattr(sp.functions, name, sp.Function(name))
            return function(*map(_expression, arguments))
    raise UndecidedError(f"{ast.unparse(node)[:40]!r} is no exact formula")


def tree_of(text: str) -> Tree:
    try:
        return _tree(ast.parse(text, mode="eval").body)
    except (SyntaxError, RecursionError):
        raise UndecidedError(f"{text[:40]!r} cannot be read") from None


def _tree(node: ast.expr) -> Tree:
    match node:
        case ast.Name(name):
            return name
        case ast.Constant(int(number)):
            return int(number)
        case ast.UnaryOp(ast.USub(), operand):
            return Operation("-", (0, _tree(operand)))
        case ast.UnaryOp(ast.Invert(), operand):
            return Operation("not", (_tree(operand),))
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return Operation(_OPERATORS[type(operator)], (_tree(left), _tree(right)))
        case ast.Compare(left, [relation], [right]) if type(relation) in _COMPARISONS:
            return Operation(_COMPARISONS[type(relation)], (_tree(left), _tree(right)))
        case ast.Tuple(parts):
            return Operation(",", tuple(map(_tree, parts)))
        case ast.Call(ast.Name(name), arguments, []):
            return _call(name, tuple(map(_tree, arguments)))
    raise UndecidedError(f"{ast.unparse(node)[:40]!r} is no exact formula")


def _call(name: str, operands: tuple[Tree, ...]) -> Tree:
    match name, operands:
        case "sqrt", (square,):
            return Operation("**", (square, Fraction(1, 2)))
        case "floor", (value,):
            return Operation("//", (value, 1))
        case "ceiling", (value,):
            return Operation("-", (0, _call("floor", (Operation("-", (0, value)),))))
        case "Piecewise", (Operation(",", (value, holds)), *others):
            return Operation("if", (holds, value, _call(name, tuple(others))))
        case "ITE", (_, _, _):
            return Operation("if", operands)
        case "Sum", (term, Operation(",", (str(index), low, high))):
            return Operation("sum", (term, index, low, high))
        case "Min" | "Max", (_, *_):
            return reduce(lambda x, y: Operation(_FUNCTIONS[name], (x, y)), operands)
        case "Eq" | "Ne" | "Mod", (_, _):
            return Operation(_FUNCTIONS[name], operands)
        case "Abs" | "sin" | "cos" | "tan", (_,):
            return Operation(_FUNCTIONS.get(name, name), operands)
    return Operation(f"{name}()", operands)  # refused if it is ever needed
