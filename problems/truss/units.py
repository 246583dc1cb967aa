"""Splits an expression into units, such as a or sqrt(3)*h, with rational coefficients.

The coefficients depend on the whole numbers alone. A unit is admitted only if it is no rational
combination of earlier ones, so two points coincide exactly if their coefficients are equal.

Such a combination is found numerically. With a root or a modulus in it, it may hold only near the
file's values. Points rely on it all the same, and it is noted. Amounts such as forces do not.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import product
from math import prod

import sympy as sp

from ..errors import InputError
from ..expressions import ARITHMETIC, Number, Operation, Tree, exact, names_in, to_sympy
from .description import Loop

MOST_UNITS = 60
MOST_VALUES = 64  # that a root or an angle takes as its indices run
LONGEST_PERIOD = 24
DIGITS = 600
_LARGEST_COEFFICIENT = 10**15  # of a relation among units
_BRANCHED = (sp.Abs, sp.asin, sp.acos, sp.atan, sp.acosh)

Parts = dict[sp.Expr, Tree]


class Units:
    """`known` holds the units so far, by name, and `assumed` what is zero only by its branches."""

    def __init__(self, lengths: Sequence[str], parameters: Mapping[sp.Symbol, sp.Expr]) -> None:
        self.symbols = {name: sp.Symbol(name, positive=True) for name in lengths}
        self.symbols |= {symbol.name: symbol for symbol in parameters}
        self.lengths = {self.symbols[name] for name in lengths}
        self.known: dict[str, sp.Expr] = {"": sp.S.One} | {x: self.symbols[x] for x in lengths}
        self.general_values = {
            symbol: (
                (parameters[symbol] or sp.Rational(1, 100)) * (1 - sp.log(sp.prime(k)) / 10**4)
                if symbol in parameters
                else sp.log(sp.prime(k))
            ).evalf(DIGITS)
            for k, symbol in enumerate(self.symbols.values(), 2)
        }
        self.assumed: list[sp.Expr] = []
        self._of_points = set(self.known)
        self._combinations: dict[tuple[sp.Expr, bool], dict[str, Number]] = {}

    def split(
        self, tree: Tree, loops: Sequence[Loop], wholes: Iterable[str], *, is_point: bool = False
    ) -> dict[str, Tree]:
        """Return the coefficient of each unit. `wholes` names the counters and indices."""
        found: dict[str, Tree] = {}
        for constant, part in _Splitter(self.symbols, loops, set(wholes)).parts(tree).items():
            if (key := (constant, is_point)) not in self._combinations:
                self._combinations[key] = self._combination(*key)
            for name, number in self._combinations[key].items():
                found[name] = _plus(found.get(name, 0), _times(number, part))
        return {name: part for name, part in found.items() if part != 0}

    def named(self, tree: Tree) -> str:
        """Return the name of a sum of numbers, lengths and parameters, taken as one unit."""
        constant = to_sympy(tree, {"pi": sp.pi} | self.symbols)
        self.known[str(constant)] = constant
        return str(constant)

    def is_linear(self, name: str) -> bool:
        """Whether the unit is at most one length, times numbers and parameters."""
        length = self.known[name].as_independent(*self.lengths, as_Add=False)[1]
        return length == 1 or length in self.lengths

    def _combination(self, constant: sp.Expr, is_point: bool) -> dict[str, Number]:
        lengths = constant.free_symbols & self.lengths
        alike = {
            k: x
            for k, x in self.known.items()
            if x.free_symbols & self.lengths == lengths
            and not x.is_Add
            and (k in self._of_points if is_point else not is_branched(x))
        }
        if same := [name for name, unit in alike.items() if unit == constant]:
            return {same[0]: 1}
        value = self._value(constant)
        may_combine = is_point or not is_branched(constant)
        if may_combine and not all(map(_is_monomial, (constant, *alike.values()))):
            weights = _rational_relation(value, list(map(self._value, alike.values())))
            if weights is not None:
                found = {name: x for name, x in zip(alike, weights, strict=True) if x}
                zero = constant - sp.Add(*(sp.S(x) * alike[name] for name, x in found.items()))
                self.assumed += [zero] * is_branched(zero)
                return found
        if len(self.known) >= MOST_UNITS and str(constant) not in self.known:
            raise InputError(
                f"this is past the limit of {MOST_UNITS} different roots and products."
            )
        self.known[str(constant)] = constant
        self._of_points.update([str(constant)] * is_point)
        return {str(constant): 1}

    def _value(self, constant: sp.Expr) -> sp.Expr:
        value = constant.xreplace(self.general_values).evalf(DIGITS, chop=True)
        if not value.is_real or abs(value) > 1e100:
            raise InputError(f"{constant} has no real value at the values of the parameters.")
        return value


class _Splitter:
    def __init__(
        self, symbols: Mapping[str, sp.Symbol], loops: Sequence[Loop], wholes: set[str]
    ) -> None:
        self.constants = {"pi": sp.pi} | dict(symbols)
        self.loops, self.wholes = {loop.name: loop for loop in loops}, wholes

    def parts(self, tree: Tree) -> Parts:
        if self._is_rational(tree):
            return {} if tree == 0 else {sp.S.One: tree}
        if names_in(tree).isdisjoint(self.wholes) and not self._is_arithmetic(tree):
            return _expanded(to_sympy(tree, self.constants))
        assert isinstance(tree, Operation)
        if not self._is_arithmetic(tree):
            return self._tabulated(tree)
        name, parts = tree.name, list(map(self.parts, tree.operands))
        keys = list(dict.fromkeys(key for part in parts for key in part))
        if name in ("+", "-") or (name in ("abs", "min", "max", "%") and _is_one_positive(keys)):
            return {key: Operation(name, tuple(p.get(key, 0) for p in parts)) for key in keys}
        if name == "*":
            return _product(*parts)
        if name == "/" and len(parts[1]) == 1:
            ((unit, divisor),) = parts[1].items()
            over = {
                k: x if divisor == 1 else Operation("/", (x, divisor)) for k, x in parts[0].items()
            }
            return _product(over, _expanded(1 / unit))
        if name == "/" and names_in(tree.operands[1]).isdisjoint(self.wholes):
            return _product(parts[0], _expanded(1 / to_sympy(tree.operands[1], self.constants)))
        if name == "**" and isinstance(exponent := tree.operands[1], int) and 0 < exponent <= 4:
            return reduce(_product, [parts[0]] * exponent)
        return self._tabulated(tree)

    def _is_rational(self, tree: Tree) -> bool:
        if not isinstance(tree, Operation):
            return not isinstance(tree, str) or tree in self.wholes
        return self._is_arithmetic(tree) and all(map(self._is_rational, tree.operands))

    def _is_arithmetic(self, tree: Tree) -> bool:
        if not isinstance(tree, Operation):
            return False
        is_root = tree.name == "**" and isinstance(tree.operands[1], Fraction)
        return tree.name in ARITHMETIC and not is_root

    def _tabulated(self, tree: Tree) -> Parts:
        """Write a root or an angle of the indices as a sum over the values that it takes."""
        names = sorted(names_in(tree) & self.wholes)
        choices = [list(self._choices(tree, name)) for name in names]
        if prod(map(len, choices)) > MOST_VALUES:
            raise InputError(f"a root or angle takes more than the limit of {MOST_VALUES} values.")
        found: Parts = {}
        for picks in product(*choices):
            at = {name: sp.Integer(value) for name, (value, _) in zip(names, picks, strict=True)}
            term = _expanded(to_sympy(tree, self.constants | at))
            for _, test in picks:
                term = _product(term, {sp.S.One: test})
            found |= {key: _plus(found.get(key, 0), part) for key, part in term.items()}
        return found

    def _choices(self, tree: Tree, name: str) -> Iterator[tuple[int, Tree]]:
        """Yield the values of an index that matter, each with the test that picks it."""
        _, low, high = self.loops.get(name, ("", "", ""))
        if isinstance(low, int) and isinstance(high, int) and high - low < MOST_VALUES:
            yield from ((k, Operation("==", (name, k))) for k in range(low, high + 1))
            return
        wholes = {whole: sp.Symbol(whole, integer=True) for whole in self.wholes}
        value, index = to_sympy(tree, self.constants | wholes), wholes[name]
        for period in range(1, LONGEST_PERIOD + 1):
            if _repeats(value, index, period):
                remainder = Operation("%", (name, period))
                yield from ((k, Operation("==", (remainder, k))) for k in range(period))
                return
        raise InputError(
            f"{value} takes ever new values as {name} grows. An index may stand in a root or an "
            "angle only if its range is fixed or the value repeats, as in cos(i*pi/3)."
        )


def is_branched(node: sp.Basic) -> bool:
    """Whether a part of it may turn to another branch as the lengths and parameters vary."""
    if not node.free_symbols:
        return False
    is_root = (node.is_Pow and not node.exp.is_integer) or isinstance(node, sp.log)
    turns = not node.args[0].is_positive if is_root else isinstance(node, _BRANCHED)
    return turns or any(map(is_branched, node.args))


def _repeats(node: sp.Basic, index: sp.Symbol, period: int) -> bool:
    if isinstance(node, sp.sin | sp.cos | sp.tan | sp.Mod):
        step = sp.expand(node.args[0].subs(index, index + period) - node.args[0])
        turn = node.args[1] if isinstance(node, sp.Mod) else 2 * sp.pi
        if (step / turn).is_integer and not turn.has(index):
            return True
    return node != index and all(_repeats(part, index, period) for part in node.args)


def _is_one_positive(keys: Sequence[sp.Expr]) -> bool:
    return len(keys) == 1 and bool(keys[0].is_positive)


def _is_monomial(unit: sp.Expr) -> bool:
    return all(x == 1 or (x.is_Symbol and k.is_Integer) for x, k in unit.as_powers_dict().items())


def _expanded(constant: sp.Basic) -> Parts:
    if not isinstance(constant, sp.Expr) or constant.has(
        sp.Piecewise, sp.Mod, sp.floor, sp.Min, sp.Max
    ):
        raise InputError("lengths and parameters cannot be compared or rounded.")
    found: Parts = {}
    for term in sp.Add.make_args(sp.expand_mul(constant, deep=False)):
        number, unit = term.as_coeff_Mul()
        if number:
            found[unit] = exact(Fraction(number.p, number.q))
    return found


def _product(first: Parts, second: Parts) -> Parts:
    if len(first) * len(second) > MOST_UNITS:
        raise InputError(f"it multiplies out to more than the limit of {MOST_UNITS} terms.")
    found: Parts = {}
    for (unit, x), (other, y) in product(first.items(), second.items()):
        for key, number in _expanded(unit * other).items():
            found[key] = _plus(found.get(key, 0), _times(number, _times(x, y)))
    return found


def _plus(first: Tree, second: Tree) -> Tree:
    if isinstance(first, Number) and isinstance(second, Number):
        return exact(Fraction(first + second))
    return second if first == 0 else Operation("+", (first, second))


def _times(first: Tree, second: Tree) -> Tree:
    if isinstance(first, Number) and isinstance(second, Number):
        return exact(Fraction(first * second))
    return second if first == 1 else first if second == 1 else Operation("*", (first, second))


def _rational_relation(value: sp.Expr, others: Sequence[sp.Expr]) -> list[Number] | None:
    """Return the weights with which the others add up to the value, by lattice reduction.

    With so many digits, a chance relation would need far larger coefficients than are accepted.
    """
    from flint import fmpz_mat  # most files have no roots or angles

    numbers = [value, *others]
    scale = sp.Integer(10) ** min(DIGITS - 100, 100 + 20 * len(numbers))
    rows = [
        [int(j == k) for j in range(len(numbers))] + [int(x * scale)] for k, x in enumerate(numbers)
    ]
    own, *weights, rest = map(int, fmpz_mat(rows).lll().tolist()[0])
    if not own or max(map(abs, [own, *weights, rest])) > _LARGEST_COEFFICIENT:
        return None
    return [exact(Fraction(-weight, own)) for weight in weights]
