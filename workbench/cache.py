"""The build's cache: what a worker leaves for one entry, and whether that is still current."""

import hashlib
import json
import sys
from dataclasses import dataclass
from enum import Enum
from functools import cache
from importlib.metadata import version
from pathlib import Path

from ..codegen.files import write_if_changed
from ..problems.files import CATALOGUE, kind_of
from ..publish.verdict import Verdict
from .entries import CatalogueEntry
from .places import FORMULAS, ROOMS, SHIPPED, SHIPPED_RUNTIME, SOURCE

_LIBRARIES = ("sympy", "mpmath", "numpy", "scipy", "numba", "scikit-fem", "matplotlib")
_SOURCE_ROOMS = set(ROOMS) - {"generated"}


class Task(Enum):
    GENERATE = "generate"  # derive, and write the module's text
    VERIFY = "verify"  # also check the shipped module
    DOCUMENT = "document"  # also write its page
    BUILD = "build"  # the same, but on the newly written module


@dataclass(frozen=True)
class EntryFolder:
    """The files that the stages write for one entry, in a folder of its own under `work`."""

    entry: CatalogueEntry
    work: Path

    @property
    def folder(self) -> Path:
        return self.work / self.entry.name

    @property
    def module(self) -> Path:
        """The module as it stands alone."""
        return self.folder / f"{self.entry.name}.py"

    @property
    def catalogue_module(self) -> Path:
        """The module as it imports the catalogue's runtime."""
        return self.folder / "catalogue" / self.module.name

    @property
    def certificate(self) -> Path:
        return self.module.with_suffix(".proof.json")

    @property
    def formulas(self) -> Path:
        """The catalogue's modules keep their formulas beside them."""
        return self.module.with_suffix(FORMULAS)

    @property
    def page(self) -> Path:
        return self.folder / "page" / f"{self.entry.name}.rst"

    @property
    def case(self) -> Path:
        return self.folder / "case"

    @property
    def verdict_file(self) -> Path:
        return self.folder / "verdict.json"

    def verdict(self) -> Verdict:
        if not self.verdict_file.is_file():
            return Verdict(name=self.entry.name)
        return Verdict.model_validate_json(self.verdict_file.read_bytes())

    def seal(self, checked: Path) -> None:
        """Note, last of all, what this process read. An interrupted entry has no seal."""
        loaded = (
            getattr(module, "__file__", None)
            for name, module in list(sys.modules.items())
            if name.startswith("closedform.")
        )
        paths = [Path(file).resolve() for file in loaded if isinstance(file, str)]
        own = [path.relative_to(SOURCE) for path in paths if path.is_relative_to(SOURCE)]
        sources = sorted({path.as_posix() for path in own if path.parts[0] in _SOURCE_ROOMS})
        seal = {"sources": sources, "digest": self._digest(sources, checked)}
        write_if_changed(self.folder / "seal.json", json.dumps(seal))

    def is_current(self, task: Task) -> bool:
        checked = self.module if task is Task.BUILD else SHIPPED / self.module.name
        try:
            seal = json.loads((self.folder / "seal.json").read_bytes())
            unchanged = seal["digest"] == self._digest(seal["sources"], checked)
            return bool(unchanged and self.page.is_file() and self.verdict().passed)
        except (OSError, ValueError, KeyError):
            return False

    def _digest(self, sources: list[str], checked: Path) -> str:
        entry = self.entry
        own = [entry.problem_file, entry.derivation_file, entry.check_file]
        if entry.derivation_file.is_file() or entry.check_file.is_file():
            own += _problem_files(entry.topic)  # its code may read any of them
        texts = [*SOURCE.glob("codegen/runtime/*.py"), *SOURCE.glob("publish/*.js")]
        texts += [
            path for room in ("codegen", "publish") for path in (SOURCE / room).rglob("*.jinja")
        ]
        files = [*(SOURCE / source for source in sources), *sorted(texts), *own, checked]
        if checked.parent == SHIPPED:
            files.append(SHIPPED_RUNTIME)
        return digest_of(files)


def digest_of(files: list[Path]) -> str:
    """Return a digest of the files' contents and of the libraries' versions."""
    digest = hashlib.sha256(library_versions().encode())
    for file in files:
        digest.update(hashlib.sha256(file.read_bytes() if file.is_file() else b"").digest())
    return digest.hexdigest()


@cache
def library_versions() -> str:
    return " ".join([sys.version, *map(version, _LIBRARIES)])


@cache
def _problem_files(topic: str) -> list[Path]:
    return [path for path in sorted(CATALOGUE.glob("*.toml")) if kind_of(path) == topic]
