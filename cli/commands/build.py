"""closedform build"""

from dataclasses import dataclass
from pathlib import Path

import click

from ...publish.verdict import Verdict
from ..console import print_verdicts, require_passed
from ..entries import select
from ..manual import write_manual
from ..modules import install_modules, remove_orphans
from ..places import Folder, module_folder, output_folder
from ..pool import run_entries
from ..records import Task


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
    records = run_entries(select(names), Task.BUILD, manual / ".work", force=force)
    install_modules(records, modules)
    remove_orphans(modules)
    verdicts = [record.verdict() for record in records]
    index = write_manual(records, manual, force=force)
    require_passed(verdicts, f"The manual shows it: {index}")
    return Build(modules, index, verdicts)


@click.command("build")
@click.argument("names", nargs=-1)
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
@click.option("--force", is_flag=True, help="Redo everything, changed or not.")
def command(names: tuple[str, ...], out: str | None, force: bool) -> None:
    """Regenerate, verify and write the manual."""
    result = build(*names, out=out, force=force)
    print_verdicts(result.verdicts)
    click.echo(f"Modules: {result.modules}\nManual: {result.manual}")
