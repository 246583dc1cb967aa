"""Rules for the names that a user gives, which become names in Python."""

import keyword
import sys
import unicodedata

from .errors import InputError

LONGEST_NAME = 64
# A module of one of these names would hide a module that it imports.
_TAKEN_MODULES = sys.stdlib_module_names | {"closedform", "llvmlite", "numba", "numpy", "scipy"}


def check_name(name: str, what: str) -> str:
    """Return the name, if Python can use it as it stands."""
    if len(name) > LONGEST_NAME:
        raise InputError(f"{what} is longer than the limit of {LONGEST_NAME} characters.")
    if not name.isidentifier() or name[0] == "_" or unicodedata.normalize("NFKC", name) != name:
        raise InputError(
            f"{what} {name!r} is no identifier. "
            "Use letters, digits and underscores, starting with a letter."
        )
    if keyword.iskeyword(name):
        raise InputError(f"{what} {name!r} is a Python keyword. Choose another, such as {name}_.")
    return name


def check_module_name(name: str) -> str:
    """Return the name, if a module of that name can be imported safely."""
    if check_name(name, "name") in _TAKEN_MODULES:
        raise InputError(
            f"name {name!r} would hide Python's module of that name. "
            f"Choose another, such as my_{name}."
        )
    return name
