"""The one parser of users' expressions. Nothing in them is ever run as Python.

Precedence and meaning are Python's, except that `^` is a power and all numbers are exact.
"""

import operator
import re
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import sympy as sp

from .errors import InputError
from .spelling import suggestion

LONGEST = 1000  # characters
DEEPEST = 50  # operations or brackets, one inside another
HIGHEST_POWER = 64  # of one exponent, and of the degree that nested powers reach
MOST_DIGITS = 60  # of a numerator or denominator

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_BINDING = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6, "//": 6, "%": 6, "**": 8}
_BINDING |= dict.fromkeys(COMPARISONS, 4)
_NOT, _SIGN = 3, 7
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|\w+|\*\*|//|[<>=!]=|\S")
_UNIT = re.compile(r"[kMG]?(N|Nm|Pa)|[mck]?m|kg|t|kips?|lbf?|ft|inch|[kp]si|deg|rad")
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech")
_ELEMENTARY = {name: getattr(sp, name) for name in ("sqrt", "exp", "log", *_CIRCULAR)}
_ELEMENTARY |= {
    prefix + name: getattr(sp, f"a{name}")
    for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    for prefix in ("a", "arc")
} | {"ln": sp.log}

Number = int | Fraction


class Operation(NamedTuple):
    """An operator or function, and its operands."""

    name: str
    operands: tuple["Tree", ...]


Tree = Number | str | Operation  # a string is a name


def exact(value: Fraction) -> Number:
    return value.numerator if value.denominator == 1 else value


def _power(base: Number, exponent: Number) -> Number:
    if exponent.denominator != 1:
        raise InputError(f"the exponent {exponent} is not whole.")
    if (
        abs(exponent.numerator) * (max(abs(base.numerator), base.denominator).bit_length() - 1)
        > 10**4
    ):
        raise InputError("a power has more than 3000 digits.")
    return exact(Fraction(base) ** int(exponent))


ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda x, y: exact(Fraction(x, y)),
    "//": operator.floordiv,
    "%": operator.mod,
    "**": _power,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "and": lambda x, y: x and y,
    "or": lambda x, y: x or y,
    "not": operator.not_,
    "abs": abs,
    "min": min,
    "max": max,
}


def parse(
    source: str | int | Decimal, symbols: Mapping[str, sp.Symbol], *, elementary: bool = False
) -> sp.Basic:
    """Return a number or the text of an expression in SymPy. `elementary` adds sin, pi, ..."""
    known = ({"pi": sp.pi} if elementary else {}) | dict(symbols)
    tree = parse_tree(source, known, elementary=elementary)
    try:
        return to_sympy(tree, known)
    except InputError as error:
        raise _fault(source, str(error)) from None
    except (TypeError, ValueError, ArithmeticError):
        raise _fault(source, "it has no real value.") from None


def parse_tree(source: object, names: Collection[str], *, elementary: bool = False) -> Tree:
    """Return the tree of an expression, with its rational parts worked out."""
    if isinstance(source, bool) or not isinstance(source, str | Number | float | Decimal):
        raise InputError("should be a number, or an expression in quotes.")
    if isinstance(source, Number):
        return _limited(exact(Fraction(source)))
    try:
        return _Parser(str(source), names, elementary).whole()
    except InputError as error:
        raise _fault(source, str(error)) from None


def _fault(source: object, cause: str) -> InputError:
    text = str(source)
    return InputError(f"in {text if len(text) <= 60 else text[:57] + '...'!r}: {cause}")


def _limited(number: Number) -> Number:
    if max(abs(number.numerator), number.denominator) >= 10**MOST_DIGITS:
        raise InputError(f"a number is past the limit of {MOST_DIGITS} digits.")
    return number


class _Parser:
    def __init__(self, text: str, names: Collection[str], elementary: bool) -> None:
        if len(text) > LONGEST:
            raise InputError(f"it is longer than the limit of {LONGEST} characters.")
        self.tokens = ["", *reversed(_TOKEN.findall(text.replace("^", "**")))]
        self.names = names
        self.functions = ["abs", "min", "max", *(_ELEMENTARY if elementary else ())]

    def whole(self) -> Tree:
        tree = self._expression(0, 0)
        self._expect("")
        _check_size(tree, 0)
        return tree

    def _expression(self, least_binding: int, depth: int) -> Tree:
        _check_depth(depth)
        left = self._operand(depth + 1)
        compared: Tree | None = None  # the middle of a chain such as 1 < i < n
        while _BINDING.get(self.tokens[-1], 0) > least_binding:
            name = self.tokens.pop()
            right = self._expression(_SIGN if name == "**" else _BINDING[name], depth + 1)
            if name in COMPARISONS and compared is not None:
                left = _apply("and", left, _apply(name, compared, right))
            else:
                left = _apply(name, left, right)
            compared = right if name in COMPARISONS else None
        return left

    def _operand(self, depth: int) -> Tree:
        token = self.tokens.pop()
        if token == "(":
            inner = self._expression(0, depth)
            self._expect(")")
            return inner
        if token == "not":
            return _apply("not", self._expression(_NOT, depth))
        if token in ("+", "-"):
            return _apply(token, 0, self._expression(_SIGN, depth))
        if re.match(r"\.?[0-9]", token):
            if re.search(r"[eE][-+]?0*[1-9][0-9]{2}", token):
                raise InputError(f"a number is past the limit of {MOST_DIGITS} digits.")
            return _limited(exact(Fraction(token)))
        if token in self.functions and self.tokens[-1] == "(":
            return self._call(token, depth)
        if token in self.names:
            return token
        if not token.isidentifier() or token in _BINDING:
            raise InputError(f"a number or name is missing {_place(token)}.")
        if self.tokens[-1] == "(":
            raise InputError(f"unknown function {token!r}. {suggestion(token, self.functions)}")
        raise InputError(f"unknown name {token!r}. {suggestion(token, self.names)}")

    def _call(self, name: str, depth: int) -> Tree:
        operands: list[Tree] = []
        while self.tokens[-1] == ("," if operands else "("):
            self.tokens.pop()
            operands.append(self._expression(0, depth))
        self._expect(")")
        if name in ("min", "max"):
            if len(operands) < 2:
                raise InputError(f"{name} takes two or more values.")
            return reduce(lambda x, y: _apply(name, x, y), operands)
        if len(operands) > 1:
            raise InputError(f"{name} takes one value.")
        return _apply(name, *operands)

    def _expect(self, wanted: str) -> None:
        token = self.tokens.pop()
        if token == wanted:
            return
        if token == "":
            raise InputError("a closing bracket is missing.")
        hints = {"=": " Compare with ==.", ",": " Write a decimal point, not a comma."}
        product = " Write * for a product." if re.match(r"[\w(]", token) else ""
        if _UNIT.fullmatch(token) and token not in self.names:
            product = " Leave the unit out: give all numbers in one consistent system of units."
        raise InputError(f"unexpected {token!r}.{hints.get(token, product)}")


def _place(token: str) -> str:
    return f"before {token!r}" if token else "at the end"


def _apply(name: str, *operands: Tree) -> Tree:
    last = operands[-1]
    if name in ("/", "//", "%") and last == 0:
        raise InputError("it divides by zero.")
    if name == "**" and isinstance(last, Number):
        _check_power(abs(last))
    is_root = name == "**" and isinstance(last, Fraction)
    if is_root or name not in ARITHMETIC or not all(isinstance(x, Number) for x in operands):
        return Operation(name, operands)
    try:
        return _limited(exact(Fraction(ARITHMETIC[name](*operands))))
    except ZeroDivisionError:
        raise InputError("it divides by zero.") from None


def _check_depth(depth: int) -> None:
    if depth > DEEPEST:
        raise InputError(f"it is nested deeper than the limit of {DEEPEST}.")


def _check_power(power: Any) -> None:
    if power > HIGHEST_POWER:
        raise InputError(f"a power is above the limit of {HIGHEST_POWER}.")


def _check_size(tree: Tree, depth: int, power: Number = 1) -> None:
    _check_depth(depth)
    if isinstance(tree, Operation):
        if tree.name == "**" and isinstance(exponent := tree.operands[1], Number):
            power *= max(exponent, -exponent, 1)
            _check_power(power)
        for operand in tree.operands:
            _check_size(operand, depth + 1, power)


def names_in(*trees: Tree) -> set[str]:
    inner = (names_in(*tree.operands) for tree in trees if isinstance(tree, Operation))
    return {tree for tree in trees if isinstance(tree, str)}.union(*inner)


def to_sympy(tree: Tree, symbols: Mapping[str, sp.Expr]) -> sp.Basic:
    """Return a tree as a SymPy expression or condition."""
    if not isinstance(tree, Operation):
        return symbols[tree] if isinstance(tree, str) else sp.Rational(tree)
    name, operands = tree.name, [to_sympy(operand, symbols) for operand in tree.operands]
    if name == "not":
        return sp.Not(as_condition(operands[0]))
    if name in ("and", "or") and not any(isinstance(x, sp.Expr) for x in operands):
        return (sp.And if name == "and" else sp.Or)(*operands)
    numbers = list(map(as_number, operands))
    if name in COMPARISONS:
        return sp.Rel(*numbers, name)
    if name in ("and", "or"):
        if_true, if_false = reversed(numbers) if name == "and" else numbers
        return sp.Piecewise((if_true, as_condition(operands[0])), (if_false, True))
    if name == "**" and numbers[1].is_number:
        _check_power(abs(numbers[1]))
    value = (_SYMBOLIC.get(name) or ARITHMETIC[name])(*numbers)
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
        raise InputError("it has no real value.")
    if value.is_number and abs(value.evalf(3)) > 10**MOST_DIGITS:
        raise InputError(f"a number is past the limit of {MOST_DIGITS} digits.")
    return value


_SYMBOLIC = _ELEMENTARY | {
    "/": operator.truediv,
    "**": operator.pow,
    # SymPy's own rules for nested remainders and floors are not all sound.
    "//": lambda x, y: sp.floor(x / y, evaluate=(x / y).is_number),
    "%": lambda x, y: sp.Mod(x, y, evaluate=(x / y).is_number),
    "min": sp.Min,
    "max": sp.Max,
}


def as_condition(value: sp.Basic) -> sp.Basic:
    return sp.Ne(value, 0) if isinstance(value, sp.Expr) else value


def as_number(value: sp.Basic) -> sp.Expr:
    return value if isinstance(value, sp.Expr) else sp.Piecewise((1, value), (0, True))
