"""Formulas as JSON, and back. Reading builds SymPy's objects by name, and runs no code.

An expression is a whole number, a symbol's key, or a list of a class's name and its operands.
What several formulas have in common stands once, in `parts`, and ["#", k] refers to it.
"""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair

from ...problems.errors import InputError
from .formula import Argument, Condition, Derivation, Evidence, Formula, Position, Step
from .plain import is_plain, without_tactics
from .recurrence import Recurrence, Repeated, plain_sum
from .root import Root
from .typeset import Asymptotic

FORMAT = 1
_RECORDS = (Formula, Argument, Position, Condition, Evidence, Recurrence, Repeated)
_TEXTS = ("name", "meaning", "unit", "source", "refusal", "symbol", "role", "rule", "kind", "text")
_NOT_SYMPY = ("tuple", "dict", "Step", "Asymptotic")
_SHORTEST_SHARED = 30  # letters
_BUILDERS: dict[str, Any] = {
    "tuple": lambda *items: items,
    "dict": lambda *pairs: {key: sp.sympify(value, strict=True) for key, value in pairs},
    "Step": Step,
    "Asymptotic": Asymptotic,
    "Root": Root,
    "Sum": plain_sum,
    "Float": lambda *parts: sp.Float._new(tuple(map(int, parts[:4])), int(parts[4])),
    "Matrix": lambda rows, *entries: sp.ImmutableMatrix(rows, len(entries) // rows, entries),
    "Function": lambda name, *operands: sp.Function(name)(*operands),
    "ExprCondPair": lambda *pair: sp.Tuple.__new__(ExprCondPair, *pair),
}


def stored_text(derivation: Derivation) -> str:
    """Return the formulas, without their evaluations, with a line for each and for each part."""
    writer = _Writer()
    trees = [writer.tree(_for_readers(formula)) for formula in derivation.formulas]
    parts: list[Any] = []
    shared = _sharing(trees, parts)
    sections = {"symbols": list(writer.symbols.values()), "parts": parts, "formulas": shared}
    lines = [
        f'"{key}":[\n' + ",\n".join(json.dumps(x, separators=(",", ":")) for x in items) + "\n]"
        for key, items in sections.items()
    ]
    return f'{{"format":{FORMAT},\n' + ",\n".join(lines) + "}\n"


def _for_readers(formula: Formula) -> Formula:
    """A condition that needs the evaluation is kept in words."""
    kept = [c for c in formula.conditions if is_plain(formula, c.holds) or not formula.evaluation]
    rules = dict.fromkeys(c.rule for c in formula.conditions if c not in kept)
    has_scale = formula.scale is not None and (
        not formula.evaluation or is_plain(formula, formula.scale)
    )
    return replace(
        formula,
        conditions=[replace(c, holds=without_tactics(sp.S(c.holds))) for c in kept],
        refusal="; ".join(filter(None, [*rules, formula.refusal])),
        scale=without_tactics(sp.S(formula.scale)) if has_scale else None,
        in_floats=None,
        evaluation=None,
        shared=None,
        stretch=None,
    )


class _Writer:
    def __init__(self) -> None:
        self.symbols: dict[sp.Symbol, list[Any]] = {}
        self._uses = Counter[str]()
        self._expression = cache(self._expression_tree)

    def tree(self, value: Any) -> Any:
        if isinstance(value, sp.MatrixBase):
            return ("Matrix", value.rows, *map(self.tree, value))
        if isinstance(value, sp.Basic):
            return self._expression(value)
        if isinstance(value, Step):
            return ("Step", self.tree(value.text), *map(self.tree, value.equations))
        if is_dataclass(value):
            own = ((f.name, getattr(value, f.name), f.default) for f in fields(value))
            given = ((k, self.tree(x)) for k, x, default in own if x is not default)
            return (type(value).__name__, *(part for pair in given for part in pair))
        if isinstance(value, Mapping):
            return ("dict", *map(self.tree, value.items()))
        if isinstance(value, tuple | list):
            kind = "Asymptotic" if isinstance(value, Asymptotic) else "tuple"
            return (kind, *map(self.tree, value))
        return ("=", value if isinstance(value, str | int | float | None) else float(value))

    def _expression_tree(self, node: sp.Basic) -> Any:
        if node.is_Rational:
            return int(node) if node.is_Integer else ("Rational", node.p, node.q)
        if node.is_Float:
            return ("Float", *map(int, node._mpf_), node._prec)
        if isinstance(node, sp.Symbol):
            return self._key(node)
        if isinstance(node, AppliedUndef):
            return ("Function", ("=", node.name), *map(self.tree, node.args))
        if getattr(sp.S, type(node).__name__, None) is node or isinstance(
            node, type(sp.true) | type(sp.false)
        ):
            return ("S", ("=", {sp.true: "true", sp.false: "false"}.get(node, type(node).__name__)))
        return (type(node).__name__, *map(self.tree, node.args))

    def _key(self, symbol: sp.Symbol) -> str:
        if symbol not in self.symbols:
            key = symbol.name + "#" * self._uses[symbol.name]
            self._uses[symbol.name] += 1
            stated = getattr(symbol, "_assumptions_orig", symbol.assumptions0)
            self.symbols[symbol] = [key, symbol.name, isinstance(symbol, sp.Dummy), stated]
        return str(self.symbols[symbol][0])


def _sharing(trees: list[Any], parts: list[Any]) -> list[Any]:
    """Move each long tree that occurs twice to `parts`."""
    uses, places = Counter[Any](), dict[Any, Any]()

    def count(tree: Any) -> None:
        if isinstance(tree, tuple):
            uses[repr(tree)] += 1
            for part in tree if uses[repr(tree)] == 1 else ():
                count(part)

    def shared(tree: Any) -> Any:
        if not isinstance(tree, tuple):
            return tree
        if (key := repr(tree)) not in places:
            places[key] = list(map(shared, tree))
            if uses[key] > 1 and len(key) > _SHORTEST_SHARED:
                parts.append(places[key])
                places[key] = ["#", len(parts) - 1]
        return places[key]

    for tree in trees:
        count(tree)
    return list(map(shared, trees))


def stored_formulas(text: str) -> dict[str, Formula]:
    try:
        stored = json.loads(text)
        if stored["format"] > FORMAT:
            raise InputError("its formulas were written by a later closedform. Upgrade this one.")
        return {formula.name: formula for formula in _Reader(stored).formulas()}
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise InputError(f"its formulas are damaged ({error}). Derive it again.") from None


class _Reader:
    def __init__(self, stored: dict[str, Any]) -> None:
        self.stored = stored
        self.symbols = {
            key: (sp.Dummy if is_dummy else sp.Symbol)(name, **assumptions)
            for key, name, is_dummy, assumptions in stored["symbols"]
        }
        self.parts: list[Any] = []

    def formulas(self) -> Iterator[Formula]:
        for part in self.stored["parts"]:
            self.parts.append(self.value(part))
        return map(self.value, self.stored["formulas"])

    def value(self, tree: Any) -> Any:
        if not isinstance(tree, list):
            return self.symbols[tree] if isinstance(tree, str) else sp.Integer(tree)
        kind, *operands = tree
        if kind in ("=", "#"):
            return operands[0] if kind == "=" else self.parts[operands[0]]
        if record := next((r for r in _RECORDS if r.__name__ == kind), None):
            given = dict(zip(operands[::2], map(self.value, operands[1::2]), strict=True))
            if any(isinstance(x, str) and key not in _TEXTS for key, x in given.items()):
                raise ValueError(f"text in place of an expression in {kind}")
            return record(**given)
        values = list(map(self.value, operands))
        if kind == "S":
            return getattr(sp.S, values[0])
        operands = values[kind == "Function" :] if kind not in _NOT_SYMPY else []
        if not all(isinstance(value, sp.Basic) for value in operands):  # text would run as code
            raise ValueError(f"{kind} of what is no expression")
        return (
            _BUILDERS[kind](*values)
            if kind in _BUILDERS
            else _as_it_was(_sympy_class(kind), values)
        )


@cache
def _sympy_class(name: str) -> Any:
    from sympy.codegen import cfunctions
    from sympy.functions.special.hyper import TupleArg

    found = TupleArg if name == "TupleArg" else getattr(sp, name, getattr(cfunctions, name, None))
    if isinstance(found, type) and issubclass(found, sp.Basic):
        return found
    return sp.Function(name)


def _as_it_was(kind: Any, operands: list[Any]) -> sp.Basic:
    """Build it unevaluated, which is quick and keeps a factor such as 2 outside its bracket."""
    lazy = (sp.Add, sp.Mul, sp.Pow, sp.Rel, sp.Function, sp.And, sp.Or, sp.Min, sp.Max)
    if issubclass(kind, lazy) and not issubclass(kind, (sp.hyper, sp.meijerg)):
        return kind(*operands, evaluate=False)
    return kind(*operands)
