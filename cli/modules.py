"""Keeps a folder of generated modules in step with the derivations."""

from collections.abc import Sequence
from pathlib import Path

from ..codegen.files import is_generated, write_generated, write_if_changed
from .entries import catalogue
from .places import SHIPPED
from .records import Record
from .shipped import module_files


def orphans(folder: Path) -> list[Path]:
    """Return the modules that no entry of the catalogue produces."""
    return [path for name, path in module_files(folder).items() if name not in catalogue()]


def install_modules(records: Sequence[Record], folder: Path) -> list[Path]:
    """Copy the modules of the entries that passed, and return the files that changed."""
    changed = []
    for record in records:
        target = folder / record.module.name
        if not record.verdict().passed:
            continue
        # In the package's own folder even a damaged module is known to be ours.
        write = write_if_changed if folder == SHIPPED else write_generated
        if write(target, record.module.read_bytes()):
            changed.append(target)
    return changed


def remove_orphans(folder: Path) -> list[Path]:
    """Remove the package's own orphans. Any other folder may hold a user's modules."""
    removed = [path for path in orphans(folder) if folder == SHIPPED and is_generated(path)]
    for path in removed:
        path.unlink()
    return removed
