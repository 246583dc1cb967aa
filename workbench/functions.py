"""Lists, shows and evaluates the catalogue's functions."""

import inspect
from typing import TYPE_CHECKING, Any

from ..problems.errors import InputError, is_refusal
from ..problems.spelling import suggestion
from .shipped import FunctionListing, find_listing, listings, module_files, shipped_module

if TYPE_CHECKING:
    from ..derivations import Formula


def list_functions(*modules: str) -> list[FunctionListing]:
    """Return every generated function, or those of the named modules."""
    return [listing for module in modules or module_files() for listing in listings(module)]


def show(name: str) -> "Formula":
    """Derive a function such as "sprengel.deflection_top", and return its Formula.

    The record renders in Jupyter, and its `written_out()` is a plain SymPy expression.
    """
    from .entries import select  # listing has no need of these
    from .progress import activity_line

    module, _, function = find_listing(name).name.partition(".")
    with activity_line():
        return select([module])[0].derive()[function]


def evaluate(name: str, /, **arguments: Any) -> Any:
    """Return the value of a function such as "sprengel.deflection_top"."""
    listing = find_listing(name)
    module, _, function_name = name.partition(".")
    function = getattr(shipped_module(module), function_name)
    for given in arguments:
        if given not in listing.arguments:
            hint = suggestion(given, listing.arguments)
            raise InputError(f"{listing.signature} has no argument {given!r}. {hint}")
    parameters = inspect.signature(function).parameters.values()
    if missing := [p.name for p in parameters if p.default is p.empty and p.name not in arguments]:
        needed = " ".join(f"{argument}=..." for argument in missing)
        raise InputError(f"{listing.signature} also needs {needed}")
    try:
        return function(**arguments)
    except ValueError as error:
        if not is_refusal(error):
            raise
        raise InputError(str(error)) from None
