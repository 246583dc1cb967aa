"""Refuses, with the cause, a derivation from which no sound module can be written."""

from collections import Counter
from collections.abc import Iterable

import sympy as sp

from ..derivations.records.formula import Argument, Derivation, Formula, Root
from ..evaluation.terms import UnworkableError, differentiated, symbols_in
from ..problems.errors import InputError
from ..problems.names import check_module_name, check_name
from .embedding import is_global_name
from .naming import identifier

MOST_ARGUMENTS = 60  # NumPy iterates over at most 64 arrays


def admit_names(derivation: Derivation) -> None:
    """These are all that a truss or shell file chooses of its derivation."""
    check_module_name(derivation.name)
    _check_distinct((formula.name for formula in derivation.formulas), "formulas")
    for formula in derivation.formulas:
        # A truss joins three names into one, so the limit on one name's length does not apply.
        if not formula.name.isidentifier() or len(formula.name) <= 64:
            check_name(formula.name, "the formula name")
        if is_global_name(formula.name):
            raise InputError(f"the formula name {formula.name!r} is taken. Choose another.")


def admit(derivation: Derivation) -> None:
    admit_names(derivation)
    if not derivation.formulas:
        raise InputError(f"{derivation.name} has no formula.")
    for formula in derivation.formulas:
        try:
            _check_arguments(formula)
            _check_symbols(formula)
            _check_parts(formula)
        except (InputError, UnworkableError) as error:
            raise InputError(f"{formula.name}: {error}") from None


def _check_distinct(names: Iterable[str], what: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"two {what} are both called {name} in Python. Rename one.")


def _check_arguments(formula: Formula) -> None:
    arguments = formula.arguments
    if not 1 <= len(arguments) <= MOST_ARGUMENTS:
        raise InputError(f"it has {len(arguments)} arguments; give it 1 to {MOST_ARGUMENTS}.")
    for argument in arguments:
        if not isinstance(argument, Argument):
            raise InputError(f"give {argument} as Argument(symbol, meaning, unit).")
        if not isinstance(argument.symbol, sp.Symbol):
            raise InputError(
                f"the argument {argument.symbol} is not a plain Symbol. Make a Symbol for its "
                f"value, and put that in the formula with .subs({argument.symbol}, symbol)."
            )
    _check_distinct((identifier(argument.symbol) for argument in arguments), "arguments")
    optional = [argument.default is not None for argument in arguments]
    if optional != sorted(optional):
        raise InputError("arguments with a default must come last.")


def _check_symbols(formula: Formula) -> None:
    known = {argument.symbol for argument in formula.arguments}
    for condition in formula.conditions:
        if condition.argument not in known:
            raise InputError(f"a condition blames {condition.argument}, which is no argument.")
    for symbol in formula.where:
        if symbol in known:
            raise InputError(f"{symbol} is both an argument and defined in `where`.")
    limits = [limit for a in formula.arguments for limit, _ in (a.lower, a.upper)]
    used = [formula.expression, *limits, *(condition.holds for condition in formula.conditions)]
    if getattr(formula.expression, "is_Matrix", False) or (
        isinstance(formula.expression, sp.Basic) and not isinstance(formula.expression, sp.Expr)
    ):
        raise InputError("its expression must be one real value, not an equation or a matrix.")
    if not all(isinstance(value, sp.Basic | int | float) for value in used):
        raise InputError("its expression and conditions must be SymPy objects, not text or lists.")
    for symbol, value in formula.definitions_for(*used).items():
        _check_known(value, known)
        known.add(symbol)
    for value in used:
        _check_known(sp.S(value), known)


def _check_known(value: sp.Basic, known: set[sp.Symbol]) -> None:
    if unknown := sorted(map(str, symbols_in(value) - known)):
        twin = unknown[0] in map(str, known)
        raise InputError(
            f"two different symbols are called {unknown[0]}. Give both the same assumptions."
            if twin
            else f"{unknown[0]} is neither an argument nor defined earlier in `where`."
        )


def _check_parts(formula: Formula) -> None:
    """Refuse what evaluation point by point would get wrong."""
    tests = (condition.holds for condition in formula.conditions)
    used = sp.Tuple(formula.expression, *tests, *formula.where.values())
    for atom in sorted(used.atoms(sp.AtomicExpr), key=str):
        if type(atom).__module__.startswith("sympy.physics.units"):  # which is slow to import
            raise InputError(
                f"SymPy's unit or constant {atom} cannot be compiled. Put in its number, and "
                "name the unit in the Argument or Formula."
            )
    if not all(root.is_bracketed for root in used.atoms(Root)):
        raise InputError("a Root that is known by its number cannot be compiled. Give it limits.")
    if formula.recurrence:
        raise InputError("a recurrence cannot be compiled. Use its written_out(n=...).")
    for derivative in used.atoms(sp.Derivative):
        variables = {variable for variable, _ in derivative.variable_count}
        for value in formula.definitions_for(derivative.expr).values():
            if hidden := sorted(map(str, value.free_symbols & variables)):
                raise InputError(
                    f"a Derivative by {hidden[0]} holds a name from `where` that depends on "
                    f"{hidden[0]}. Write that name out."
                )
    for integral in used.atoms(sp.Integral):
        body = integral.function.replace(lambda p: isinstance(p, sp.Derivative), differentiated)
        brackets = (b for b in body.atoms(sp.SingularityFunction) if not b.args[2].is_nonnegative)
        for impulse in (*body.atoms(sp.DiracDelta), *brackets):
            if impulse.free_symbols & set(integral.variables):
                raise InputError(
                    f"an Integral over the impulse {impulse} cannot be compiled. "
                    "Work it out with .doit()."
                )
