"""A SymPy expression to a checked, compiled function, in one call."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from ..codegen.module import ModuleSource
from ..codegen.naming import LocalNames, identifier
from ..derivations import Argument, Derivation, Formula
from ..problems.errors import InputError
from .deriving import compiled
from .judging.judge import judge
from .verdicts import require_passed

_Path = tuple[int, ...]  # to a value within the arguments of a call
_NESTED = (list, tuple, sp.Tuple, sp.MatrixBase, sp.NDimArray, np.ndarray)


def lambdify(arguments: Any, expression: Any) -> Callable[..., Any]:
    """Return a function that is called as SymPy's is, and is right to 1e-12 or raises ValueError.

    An argument is a symbol, `q(t)`, a derivative of that, `A[1]`, a whole `A`, or a list of such.
    A list or a Matrix of expressions gives as many results. A symbol's assumptions are its range.
    """
    arguments = list(arguments) if isinstance(arguments, _NESTED) else [arguments]
    entries = list(dict.fromkeys(_entries(expression)))
    places = dict(_places(arguments, sp.Tuple(*entries), ()))
    symbols = _plain_symbols(list(places))
    own = [Argument(symbol) for symbol in symbols.values()]
    own = own or [Argument(sp.Symbol("unused", real=True), default=0)]
    names = (f"value_{k}" if len(entries) > 1 else "value" for k in range(len(entries)))
    formulas = [
        Formula(name, _in(entry, symbols), own) for name, entry in zip(names, entries, strict=True)
    ]
    functions: dict[sp.Expr, Callable[..., Any]] = dict(
        zip(entries, _checked(formulas), strict=True)
    )
    if not isinstance(expression, _NESTED) and list(places) == arguments:
        return functions[entries[0]]
    keywords = {identifier(a): k for k, a in enumerate(arguments) if isinstance(a, sp.Symbol)}

    def lambdified(*values: Any, invalid: str = "raise", **named: Any) -> Any:
        given = dict(enumerate(values)) | {keywords.get(name, -1): x for name, x in named.items()}
        if sorted(given) != list(range(len(arguments))) or len(given) < len(values) + len(named):
            raise TypeError(f"the function takes the arguments {arguments}, each once.")
        flat = [_picked(given, path) for path in places.values()]
        return _shaped(expression, {e: f(*flat, invalid=invalid) for e, f in functions.items()})

    return lambdified


def _checked(formulas: Sequence[Formula]) -> list[Callable[..., Any]]:
    if not formulas:
        return []
    derivation = Derivation("lambdified", formulas)
    source = ModuleSource(derivation, guard=True)
    module = compiled(derivation.name, source.text(stands_alone=True))
    require_passed([judge(derivation, module, [], allow_unchecked=True, methods=source.methods)])
    return [getattr(module, formula.name) for formula in formulas]


def _entries(expression: Any) -> Iterator[sp.Expr]:
    if isinstance(expression, _NESTED):
        for part in expression:
            yield from _entries(part)
    elif isinstance(expression, sp.Expr | int | float):
        yield sp.S(expression)
    else:
        raise InputError(f"lambdify takes SymPy expressions, or lists of them: {expression!r:.60}")


def _places(
    arguments: Sequence[Any], used: sp.Basic, path: _Path
) -> Iterator[tuple[sp.Expr, _Path]]:
    for k, argument in enumerate(arguments):
        if isinstance(argument, sp.MatrixBase) and 1 not in argument.shape:
            yield from _places(argument.tolist(), used, (*path, k))
        elif isinstance(argument, _NESTED):
            yield from _places(list(argument), used, (*path, k))
        elif isinstance(argument, sp.IndexedBase):
            for entry in sp.ordered(x for x in used.atoms(sp.Indexed) if x.base == argument):
                if not all(index.is_Integer for index in entry.indices):
                    raise InputError(
                        f"{entry} needs whole indices. Write its sum out with .doit()."
                    )
                yield entry, (*path, k, *map(int, entry.indices))
        elif isinstance(argument, sp.Symbol | sp.Indexed | AppliedUndef | sp.Derivative):
            yield argument, (*path, k)
        else:
            raise InputError(f"{argument!r:.60} cannot be an argument. Give a SymPy symbol.")


def _plain_symbols(arguments: Sequence[sp.Expr]) -> dict[sp.Expr, sp.Symbol]:
    """Return a real symbol for each, which keeps its sign and has a name of its own."""
    names, symbols = LocalNames(), {}
    for argument in arguments:
        facts = ("positive", "nonnegative", "negative", "nonpositive", "integer")
        known = {fact: True for fact in facts if getattr(argument, f"is_{fact}")}
        text = argument.name if isinstance(argument, sp.Symbol) else str(argument)
        symbols[argument] = sp.Symbol(names.named(sp.Symbol(text)), real=True, **known)
    return symbols


def _in(entry: sp.Expr, symbols: Mapping[sp.Expr, sp.Symbol]) -> sp.Expr:
    """A derivative that is no argument would become zero, once its q(t) is a symbol."""
    stand_ins = {x: sp.Dummy() for x in symbols if isinstance(x, sp.Derivative)}
    for derivative in entry.xreplace(stand_ins).atoms(sp.Derivative):
        if derivative.has(AppliedUndef):
            raise InputError(f"{derivative} is no argument. Add it to them.")
    return entry.xreplace(symbols)


def _picked(values: Any, path: _Path) -> Any:
    for index in path:
        values = values[index]
    return values


def _shaped(expression: Any, values: Mapping[sp.Expr, Any]) -> Any:
    if not isinstance(expression, _NESTED):
        return values[sp.S(expression)]
    if isinstance(expression, list | tuple | sp.Tuple):
        return (list if isinstance(expression, list) else tuple)(
            _shaped(x, values) for x in expression
        )
    return np.array(_shaped(expression.tolist(), values), dtype=float)
