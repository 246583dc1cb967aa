"""Finds the entries of the catalogue by their files, so that there is no list to keep."""

import ast
import inspect
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ..problems.errors import InputError
from ..problems.files import CATALOGUE, catalogue_problem, kind_of, read_problem
from ..problems.spelling import suggestion
from .kinds import kind_for
from .places import SOURCE

if TYPE_CHECKING:
    from ..derivations import Argument, Derivation
    from ..verify.findings import Finding


@dataclass(frozen=True)
class CatalogueEntry:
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
        if self.problem_file.is_file():
            derivation = _explained(derivation, read_problem(self.problem_file))
        return _plain(derivation)

    def findings(self, functions: ModuleType) -> Iterator["Finding"]:
        if self.problem_file.is_file():
            yield from problem_findings(read_problem(self.problem_file), functions)
        if _defines(self.check_file, "verify"):
            verify = _package("verify", self.topic, self.name).verify
            # A study's numerical solver is put to the test like a function.
            if "studies" in inspect.signature(verify).parameters:
                yield from verify(functions, _package("studies", self.topic))
            else:
                yield from verify(functions)


def described(given: Any) -> Any:
    """Return the description that is given as such, as a path or as a name in the catalogue."""
    if isinstance(given, str) and given.isidentifier() and not Path(given).is_file():
        return catalogue_problem(given)
    if isinstance(given, str | os.PathLike):
        return read_problem(given)
    kind_for(given)
    return given


def described_shell(given: Any) -> Any:
    if (problem := described(given)).kind != "shell":
        raise InputError(f'{problem.name} is a {problem.kind}, but this needs kind = "shell".')
    return problem


def derive_problem(problem: Any) -> "Derivation":
    kind = kind_for(problem)
    derivation = _explained(kind.derive(problem), problem)
    if kind.prove is not None and derivation.certificate is not None:
        derivation = kind.prove(problem, derivation)
    return _for_readers(derivation, problem)


def _for_readers(derivation: "Derivation", problem: Any) -> "Derivation":
    from ..derivations.records.signs import with_known_signs
    from ..derivations.records.sums import with_sums

    derivation = _plain(derivation)
    derivation = with_known_signs(derivation) if getattr(problem, "limits", {}) else derivation
    return with_sums(derivation, getattr(problem, "combinations", {}))


def _plain(derivation: "Derivation") -> "Derivation":
    from ..derivations.records.plain import with_plain_formulas  # listing needs no SymPy

    return with_plain_formulas(derivation)


def _explained(derivation: "Derivation", problem: Any) -> "Derivation":
    """A file's words replace the general ones, such as "length", and its units the open ones."""
    units = kind_for(problem).units(problem)

    def explained(argument: "Argument") -> "Argument":
        name, unit = argument.symbol.name, argument.unit
        unit = units.get(name, unit) if unit == "any" else unit
        return replace(argument, meaning=problem.meanings.get(name, argument.meaning), unit=unit)

    formulas = [
        replace(f, arguments=list(map(explained, f.arguments))) for f in derivation.formulas
    ]
    return replace(derivation, formulas=formulas)


def problem_findings(problem: Any, functions: ModuleType) -> Iterator["Finding"]:
    yield from kind_for(problem).verify(problem, functions)


@cache
def catalogue() -> dict[str, CatalogueEntry]:
    topics = {path.stem: kind_of(path) for path in CATALOGUE.glob("*.toml")}
    for path in (SOURCE / "derivations").glob("*/*.py"):
        if _defines(path, "derive"):
            topics[path.stem] = path.parent.name
    return {name: CatalogueEntry(name, topics[name]) for name in sorted(topics)}


def select(names: Iterable[str] = ()) -> list[CatalogueEntry]:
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
