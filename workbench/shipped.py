"""Reads the generated modules that come with the package."""

import ast
import os
import re
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..codegen.files import is_generated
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


def module_file(module: str | os.PathLike[str]) -> Path:
    """Return the file of a module of the catalogue, or of one that `derive` wrote."""
    files = module_files()
    if isinstance(module, str) and module in files:
        return files[module]
    path = Path(module)
    for file in (path, path.with_name(f"{path.name}.py")) if path.name else ():
        if file.is_file() and file.suffix == ".py" and is_generated(file):
            return file
    if path.is_file():
        raise InputError(f"{path} is no module of closedform's. Derive it, and give the .py file.")
    raise InputError(f"there is no module {str(module)!r}. {suggestion(str(module), files)}")


def split_name(name: str | os.PathLike[str]) -> tuple[str, str]:
    """Return the module and the function of "sprengel.sag", "out/mine.py:sag" or "out/mine.sag"."""
    name = os.fspath(name)
    found = re.fullmatch(r"(.+)[.:](\w+)", name)
    return (name, "") if not found or found[2] == "py" else (found[1], found[2])


def listings(module: str) -> list[FunctionListing]:
    """Return a module's functions from its text, which is far quicker than importing numba."""
    file = module_file(module)
    source = file.read_text(encoding="utf-8")
    found = [
        FunctionListing(
            f"{file.stem}.{node.name}",
            tuple(argument.arg for argument in node.args.args),
            ast.get_docstring(node) or "",
        )
        for text in _PUBLIC_FUNCTION.findall(source)
        if isinstance(node := ast.parse(text).body[0], ast.FunctionDef)
    ]
    # The text has them by families, and __all__ in the order of the derivation.
    exports = source.partition("\n__all__ = [")[2].partition("]")[0]
    return sorted(found, key=lambda listing: exports.find(f'"{listing.name.partition(".")[2]}"'))


def find_listing(name: str) -> FunctionListing:
    module, function = split_name(name)
    known = {listing.name: listing for listing in listings(module)}
    if (wanted := f"{module_file(module).stem}.{function}") not in known:
        raise InputError(f"there is no function {name!r}. {suggestion(wanted, known)}")
    return known[wanted]
