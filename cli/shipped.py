"""Reads the generated modules that come with the package."""

import ast
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..problems.errors import InputError
from ..problems.spelling import suggestion
from .places import SHIPPED


@dataclass(frozen=True)
class Listing:
    """A generated function: its dotted name, its arguments and its docstring."""

    name: str
    arguments: tuple[str, ...]
    docstring: str

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.arguments)})"


def module_files(folder: Path = SHIPPED) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.py")) if path.stem != "__init__"}


def shipped_module(name: str) -> ModuleType:
    if name not in module_files():
        raise InputError(f"{name} has not been generated. Run: closedform regenerate {name}")
    return import_module(f"..generated.{name}", __package__)


def listings(module: str) -> list[Listing]:
    """Return a module's functions from its text, which is far quicker than importing numba."""
    files = module_files()
    if module not in files:
        raise InputError(f"there is no module {module!r}. {suggestion(module, files)}")
    return [
        Listing(
            f"{module}.{node.name}",
            tuple(argument.arg for argument in node.args.args),
            ast.get_docstring(node) or "",
        )
        for node in ast.parse(files[module].read_bytes()).body
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
    ]


def find_listing(name: str) -> Listing:
    known = {listing.name: listing for listing in listings(name.partition(".")[0])}
    if name not in known:
        raise InputError(f"there is no function {name!r}. {suggestion(name, known)}")
    return known[name]
