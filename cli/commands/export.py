"""closedform export"""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from ...codegen.files import write_if_changed
from ..console import require_passed
from ..entries import select
from ..places import Folder, output_folder
from ..pool import run_entries
from ..records import Task


def export(name: str, *, out: Folder | None = None) -> list[Path]:
    """Verify a module, write it as a benchmark case for an FE code, and return the files.

    `<name>.json` has inputs and exact values. Trusses and shells also get input decks for
    Abaqus and CalculiX.
    """
    entries, folder = select([name]), output_folder(out)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as work:
        (record,) = run_entries(entries, Task.VERIFY, Path(work))
        require_passed([record.verdict()], "Nothing was exported.")
        files = sorted(record.case.iterdir())
        for file in files:
            write_if_changed(folder / file.name, file.read_bytes())
    return [folder / file.name for file in files]


@click.command("export")
@click.argument("name")
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
def command(name: str, out: str | None) -> None:
    """Write a module as a benchmark case for an FE code."""
    for path in export(name, out=out):
        click.echo(f"wrote {path}")
