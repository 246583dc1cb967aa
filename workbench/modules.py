"""Keeps a folder of generated modules in step with the derivations."""

from collections.abc import Sequence
from pathlib import Path

from ..codegen.embedding import shared_runtime
from ..codegen.files import is_generated, write_generated, write_if_changed
from .cache import EntryFolder
from .entries import catalogue
from .places import FORMULAS, SHIPPED, SHIPPED_RUNTIME
from .shipped import module_files


def orphans(folder: Path) -> list[Path]:
    """Return the modules that no entry of the catalogue produces."""
    return [path for name, path in module_files(folder).items() if name not in catalogue()]


def wanted_files(done: Sequence[EntryFolder], folder: Path) -> dict[Path, bytes]:
    """Return the modules of the entries that passed, and the certificates of their proofs.

    Outside the package each module stands alone.
    """
    passed = [item for item in done if item.verdict().passed]
    proofs = (item.certificate for item in passed if item.certificate.is_file())
    files = {folder / path.name: path.read_bytes() for path in proofs}
    if folder != SHIPPED:
        return {folder / item.module.name: item.module.read_bytes() for item in passed} | files
    modules = {folder / item.module.name: item.catalogue_module.read_bytes() for item in passed}
    files |= {folder / item.formulas.name: item.formulas.read_bytes() for item in passed}
    return {SHIPPED_RUNTIME: shared_runtime().encode()} | modules | files if modules else {}


def install_modules(done: Sequence[EntryFolder], folder: Path) -> None:
    # In the package's own folder even a damaged module is known to be ours.
    write = write_if_changed if folder == SHIPPED else write_generated
    for path, content in wanted_files(done, folder).items():
        write(path, content)


def remove_orphans(folder: Path) -> list[Path]:
    """Remove the package's own orphans. Any other folder may hold a user's modules."""
    removed = [path for path in orphans(folder) if folder == SHIPPED and is_generated(path)]
    for path in removed:
        path.unlink()
        path.with_suffix(FORMULAS).unlink(missing_ok=True)
    return removed
