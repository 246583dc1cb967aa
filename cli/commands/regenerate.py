"""closedform regenerate"""

import difflib
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from ...problems.errors import VerificationError
from ..console import require_passed
from ..entries import select
from ..modules import install_modules, orphans, remove_orphans
from ..places import SHIPPED, Folder, module_folder
from ..pool import run_entries
from ..records import Task


def regenerate(*names: str, check: bool = False, out: Folder | None = None) -> dict[Path, str]:
    """Derive the named modules, or all, and write those that changed.

    Returns a diff for each file that was stale or an orphan. With `check` nothing is written.
    A checkout writes to its own generated/; otherwise modules go to `out`/generated.
    """
    folder = SHIPPED if check and out is None else module_folder(out)
    with TemporaryDirectory() as work:
        records = run_entries(select(names), Task.GENERATE, Path(work))
        diffs = {
            folder / record.module.name: _diff(folder / record.module.name, record.module)
            for record in records
            if record.verdict().passed
        }
        if not check:
            install_modules(records, folder)
        require_passed([record.verdict() for record in records])
    if not names:
        for orphan in orphans(folder) if check else remove_orphans(folder):
            diffs[orphan] = f"{orphan.name} is an orphan: no derivation produces it\n"
    return {path: diff for path, diff in diffs.items() if diff}


def _diff(old: Path, new: Path) -> str:
    before, after = (
        path.read_bytes().decode(errors="replace").splitlines(True) if path.is_file() else []
        for path in (old, new)
    )
    return "".join(difflib.unified_diff(before, after, old.name, f"{new.name}, regenerated"))


@click.command("regenerate")
@click.argument("names", nargs=-1)
@click.option("--check", is_flag=True, help="Write nothing; show the diff and exit 1 if stale.")
@click.option("--out", metavar="DIR", help="Write the modules to DIR/generated.")
def command(names: tuple[str, ...], check: bool, out: str | None) -> None:
    """Derive the modules again, and write those that changed."""
    diffs = regenerate(*names, check=check, out=out)
    for path, diff in diffs.items():
        click.echo(diff if check else f"{'wrote' if path.exists() else 'removed'} {path}")
    if check and diffs:
        stale = ", ".join(path.name for path in diffs)
        raise VerificationError(f"stale: {stale}. Run: closedform regenerate")
    if not diffs:
        click.echo("The generated modules are up to date.")
