"""What can be asked of the catalogue as a whole: to build, regenerate or verify it."""

import difflib
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ..codegen.files import plain_line_ends
from ..publish.verdict import Verdict
from .cache import Task
from .entries import select
from .manual import assemble_manual
from .modules import install_modules, orphans, remove_orphans, wanted_files
from .places import SHIPPED, Folder, cache_folder, module_folder, output_folder
from .pool import run_entries
from .verdicts import require_passed


@dataclass(frozen=True)
class Build:
    """The folder of modules, the manual's first page, and a verdict for each module."""

    modules: Path
    manual: Path
    verdicts: list[Verdict]


def build(*names: str, out: Folder | None = None, force: bool = False) -> Build:
    """Regenerate, verify and write the manual, redoing only what changed unless `force`.

    A module that fails is not written and does not stop the others. The manual shows it as
    failed, and VerificationError is raised at the end.
    """
    modules, manual = module_folder(out), output_folder(out) / "manual"
    done = run_entries(select(names), Task.BUILD, cache_folder(manual), force=force)
    install_modules(done, modules)
    remove_orphans(modules)
    verdicts = [item.verdict() for item in done]
    index = assemble_manual(done, manual, force=force)
    require_passed(verdicts, f"The manual shows it: {index}")
    return Build(modules, index, verdicts)


def regenerate(*names: str, check: bool = False, out: Folder | None = None) -> dict[Path, str]:
    """Derive the named modules, or all, and write those that changed.

    Returns a diff for each file that was stale or an orphan. With `check` nothing is written.
    A checkout writes to its own generated/; otherwise modules go to `out`/generated.
    """
    folder = SHIPPED if check and out is None else module_folder(out)
    with TemporaryDirectory() as work:
        done = run_entries(select(names), Task.GENERATE, Path(work))
        diffs = {path: _diff(path, new) for path, new in wanted_files(done, folder).items()}
        if not check:
            install_modules(done, folder)
        require_passed([item.verdict() for item in done])
    if not names:
        for orphan in orphans(folder) if check else remove_orphans(folder):
            diffs[orphan] = f"{orphan.name} is an orphan: no derivation produces it\n"
    return {path: diff for path, diff in diffs.items() if diff}


def _diff(path: Path, new: bytes) -> str:
    old = plain_line_ends(path.read_bytes()) if path.is_file() else b""
    before, after = (data.decode(errors="replace").splitlines(True) for data in (old, new))
    return "".join(difflib.unified_diff(before, after, path.name, f"{path.name}, regenerated"))


def verify_modules(*names: str) -> list[Verdict]:
    """Check the named modules, or all, against their independent models, from scratch.

    Returns a verdict for each, with `passed`, `failures`, `functions` and `checks`.
    """
    with TemporaryDirectory() as work:
        return [item.verdict() for item in run_entries(select(names), Task.VERIFY, Path(work))]


def write_manual(*names: str, out: Folder | None = None) -> Path:
    """Verify the shipped modules, write the manual to `out`, and return its first page.

    With names, the manual has only those modules. A failed check is shown as failed on its page,
    and then raises VerificationError.
    """
    folder = output_folder(None) / "manual" if out is None else Path(out).absolute()
    done = run_entries(select(names), Task.DOCUMENT, cache_folder(folder))
    index = assemble_manual(done, folder)
    require_passed([item.verdict() for item in done], f"The manual shows it: {index}")
    return index
