"""Finds the entries of the catalogue by their files, so that there is no list to keep."""

import ast
import inspect
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ..problems.errors import InputError
from ..problems.files import CATALOGUE, kind_of, read_problem
from ..problems.spelling import suggestion
from .places import SOURCE

if TYPE_CHECKING:
    from ..derivations import Derivation
    from ..verify.findings import Finding


@dataclass(frozen=True)
class Entry:
    """A problem file, a derivation file or both, and the check file of the same name."""

    name: str
    topic: str

    @property
    def problem_file(self) -> Path:
        return CATALOGUE / f"{self.name}.toml"

    @property
    def derivation_file(self) -> Path:
        return SOURCE / "derivations" / self.topic / f"{self.name}.py"

    @property
    def check_file(self) -> Path:
        return SOURCE / "verify" / self.topic / f"{self.name}.py"

    def derive(self) -> "Derivation":
        if not _defines(self.derivation_file, "derive"):
            return derive_problem(read_problem(self.problem_file))
        derivation: Derivation = _package("derivations", self.topic, self.name).derive()
        return derivation

    def findings(self, functions: ModuleType) -> Iterator["Finding"]:
        if self.problem_file.is_file():
            yield from problem_findings(read_problem(self.problem_file), functions)
        if _defines(self.check_file, "verify"):
            verify = _package("verify", self.topic, self.name).verify
            # A numerical solver on the derivation side is put to the test like a function.
            if "derivation_side" in inspect.signature(verify).parameters:
                yield from verify(functions, _package("derivations", self.topic))
            else:
                yield from verify(functions)


def derive_problem(problem: Any) -> "Derivation":
    derivation: Derivation = _package("derivations", problem.kind).derive_problem(problem)
    return derivation


def problem_findings(problem: Any, functions: ModuleType) -> Iterator["Finding"]:
    yield from _package("verify", problem.kind).verify_problem(problem, functions)


@cache
def catalogue() -> dict[str, Entry]:
    topics = {path.stem: kind_of(path) for path in CATALOGUE.glob("*.toml")}
    for path in (SOURCE / "derivations").glob("*/*.py"):
        if _defines(path, "derive"):
            topics[path.stem] = path.parent.name
    return {name: Entry(name, topics[name]) for name in sorted(topics)}


def select(names: Iterable[str] = ()) -> list[Entry]:
    """Return the named entries, or all. A function's name stands for its module."""
    entries = catalogue()
    wanted = dict.fromkeys(name.partition(".")[0] for name in names)
    for name in wanted:
        if name not in entries:
            raise InputError(f"the catalogue has no module {name!r}. {suggestion(name, entries)}")
    return [entries[name] for name in wanted or entries]


def topic_title(topic: str) -> str:
    source = (SOURCE / "derivations" / topic / "__init__.py").read_text(encoding="utf-8")
    return (ast.get_docstring(ast.parse(source)) or topic).splitlines()[0].rstrip(".")


def _defines(path: Path, function: str) -> bool:
    text = path.read_text(encoding="utf-8") if path.is_file() else ""
    return re.search(rf"^def {function}\((\)|\s*functions)", text, re.MULTILINE) is not None


def _package(*parts: str) -> ModuleType:
    return import_module(f"..{'.'.join(parts)}", __package__)
