"""Reads the generated modules that come with the package."""

import ast
import re
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..problems.errors import InputError
from ..problems.spelling import suggestion
from .places import SHIPPED

_PUBLIC_FUNCTION = re.compile(r'^@_public\n(def .*?\n    """\n)', re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class FunctionListing:
    """A generated function: its dotted name, its arguments and its docstring."""

    name: str
    arguments: tuple[str, ...]
    docstring: str

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.arguments)})"


def module_files(folder: Path = SHIPPED) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.py")) if path.stem[0] != "_"}


def shipped_module(name: str) -> ModuleType:
    if name not in module_files():
        raise InputError(f"{name} has not been generated. Run: closedform regenerate {name}")
    return import_module(f"..generated.{name}", __package__)


def listings(module: str) -> list[FunctionListing]:
    """Return a module's functions from its text, which is far quicker than importing numba."""
    files = module_files()
    if module not in files:
        raise InputError(f"there is no module {module!r}. {suggestion(module, files)}")
    return [
        FunctionListing(
            f"{module}.{node.name}",
            tuple(argument.arg for argument in node.args.args),
            ast.get_docstring(node) or "",
        )
        for text in _PUBLIC_FUNCTION.findall(files[module].read_text(encoding="utf-8"))
        if isinstance(node := ast.parse(text).body[0], ast.FunctionDef)
    ]


def find_listing(name: str) -> FunctionListing:
    known = {listing.name: listing for listing in listings(name.partition(".")[0])}
    if name not in known:
        raise InputError(f"there is no function {name!r}. {suggestion(name, known)}")
    return known[name]
