"""Hands a module to authors of other programs: as a benchmark case, or as C."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from ..codegen.files import check_replaceable, write_if_changed
from ..problems.errors import InputError, NoClosedFormError, VerificationError
from .cache import Task
from .entries import CatalogueEntry, select
from .places import IS_CHECKOUT, SHIPPED, Folder, output_folder
from .pool import run_entries
from .progress import log
from .verdicts import require_passed

if TYPE_CHECKING:
    from ..codegen.module import ModuleSource


def export(
    name: str | os.PathLike[str], *, out: Folder | None = None, language: str | None = None
) -> list[Path]:
    """Verify a module, write it as a benchmark case for an FE code, and return the files.

    `<name>.json` has inputs and exact values. Those with a problem file also get input decks for
    Abaqus and CalculiX. With `language="c"` the files are `<name>.h` and `<name>.c` instead, and
    `name` may be the path of a problem file.
    """
    if language is not None and language.lower() != "c":
        raise InputError(f"there is no export to {language!r}. Give c, which Fortran can call too.")
    folder = output_folder(out)
    if language and (not isinstance(name, str) or Path(name).suffix.lower() in (".toml", ".py")):
        return _write_c(_derived_module(name), folder)
    entries = select([str(name)])
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as work:
        (item,) = run_entries(entries, Task.VERIFY, Path(work))
        require_passed([item.verdict()], "Nothing was exported.")
        if language:
            return _write_c(_shipped_module(item.entry), folder)
        files = sorted(item.case.iterdir())
        for file in files:
            write_if_changed(folder / file.name, file.read_bytes())
    return [folder / file.name for file in files]


def _derived_module(problem: str | os.PathLike[str]) -> "ModuleSource":
    from .deriving import derive  # brings SymPy

    with TemporaryDirectory() as scratch:
        source = derive(problem, scratch)._source
    assert source is not None
    return source


def _shipped_module(entry: CatalogueEntry) -> "ModuleSource":
    """What was verified is the shipped module, so the C must be of the same kernels."""
    from ..codegen.module import ModuleSource

    source = ModuleSource(entry.derive())
    if IS_CHECKOUT and source.text(stands_alone=False) != (SHIPPED / f"{entry.name}.py").read_text(
        "utf-8"
    ):
        raise VerificationError(f"the module is stale. Run: closedform regenerate {entry.name}")
    return source


def _write_c(module: "ModuleSource", folder: Path) -> list[Path]:
    from ..codegen.foreign.c import c_source  # brings numba

    name, (header, source, left_out) = module.derivation.name, c_source(module)
    for function, need in left_out.items():
        log(f"left out: {function}, which needs {need}")
    if "\ndouble " not in header:
        raise NoClosedFormError(f"no function of {name} can be written in C.")
    files = {folder / f"{name}.h": header, folder / f"{name}.c": source}
    for path in files:
        check_replaceable(path)
    for path, text in files.items():
        write_if_changed(path, text)
    return list(files)
