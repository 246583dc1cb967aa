"""Lists, shows and evaluates generated functions."""

import inspect
import os
from typing import TYPE_CHECKING, Any

from ..codegen.files import load_module, stored_in
from ..problems.errors import InputError, is_refusal
from ..problems.spelling import suggestion
from .places import FORMULAS
from .shipped import (
    FunctionListing,
    find_listing,
    listings,
    module_file,
    module_files,
    shipped_module,
    split_name,
)

if TYPE_CHECKING:
    from ..derivations import Formula


def list_functions(*modules: str) -> list[FunctionListing]:
    """Return every generated function, or those of the named modules."""
    return [listing for module in modules or module_files() for listing in listings(module)]


def formulas(module: str | os.PathLike[str]) -> dict[str, "Formula"]:
    """Return a module's formulas by name, without deriving them again.

    `module` is a name in the catalogue, or the path of a module that `derive` wrote.
    """
    from ..derivations.records.storage import stored_formulas  # listing needs no SymPy

    file = module_file(module)
    beside = file.with_suffix(FORMULAS)
    text = stored_in(file.read_text("utf-8")) or (
        beside.read_text("utf-8") if beside.is_file() else ""
    )
    if not text:
        raise InputError(f"{file} was written before modules kept their formulas. Derive it again.")
    try:
        return stored_formulas(text)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def show(name: str | os.PathLike[str]) -> "Formula":
    """Return the Formula of "sprengel.deflection_top", or of "out/mine.py:deflection_dead".

    The record renders in Jupyter, and its `written_out()` is a plain SymPy expression.
    """
    name = os.fspath(name)
    return formulas(split_name(name)[0])[find_listing(name).name.rpartition(".")[2]]


def evaluate(name: str, /, **arguments: Any) -> Any:
    """Return the value of a function such as "sprengel.deflection_top"."""
    listing = find_listing(name)
    module, function_name = split_name(name)
    functions = (
        shipped_module(module) if module in module_files() else load_module(module_file(module))
    )
    function = getattr(functions, function_name)
    for given in arguments:
        if given not in listing.arguments:
            hint = suggestion(given, listing.arguments)
            raise InputError(f"{listing.signature} has no argument {given!r}. {hint}")
    parameters = inspect.signature(function).parameters.values()
    required = (p.name for p in parameters if p.default is p.empty or p.default != p.default)  # NaN
    if missing := [name for name in required if name not in arguments]:
        needed = " ".join(f"{argument}=..." for argument in missing)
        raise InputError(f"{listing.signature} also needs {needed}")
    try:
        return function(**arguments)
    except ValueError as error:
        if not is_refusal(error):
            raise
        raise InputError(str(error)) from None


def shown_text(name: str, language: str | None) -> str:
    """Return a function, or all of a module, as its docstring, as LaTeX or as Python."""
    module, function = split_name(name)
    wanted = [find_listing(name)] if function else listings(module)
    if function and not language:
        return f"{wanted[0].signature}\n\n{_standing_alone(wanted[0].docstring, name)}"
    if not language:
        return "\n\n\n".join(f"{listing.signature}\n\n{listing.docstring}" for listing in wanted)
    from ..publish.sympy_script import sympy_script

    known = formulas(module)
    chosen = [known[listing.name.rpartition(".")[2]] for listing in wanted]
    if language == "python":
        return sympy_script(chosen)
    return "\n\n".join("\n".join(formula.latex()) for formula in chosen)


def _standing_alone(docstring: str, name: str) -> str:
    """A module defines each shared step once, but the reader of one function needs them all."""
    meaning, equations, *rest = docstring.split("\n\n")
    if ": as for " not in " ".join(equations.split()):
        return docstring
    from ..codegen.docstrings import whole_equations

    try:
        return "\n\n".join([meaning, whole_equations(show(name)), *rest])
    except InputError:  # its module is older than the stored formulas
        return docstring
