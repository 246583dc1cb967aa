"""closedform docs"""

from pathlib import Path

import click

from ..console import require_passed
from ..entries import select
from ..manual import write_manual
from ..places import Folder, output_folder
from ..pool import run_entries
from ..records import Task


def docs(*names: str, out: Folder | None = None) -> Path:
    """Verify the shipped modules, write the manual to `out`, and return its first page.

    With names, the manual has only those modules. A failed check is shown as failed on its page,
    and then raises VerificationError.
    """
    folder = output_folder(None) / "manual" if out is None else Path(out).absolute()
    records = run_entries(select(names), Task.DOCUMENT, folder / ".work")
    index = write_manual(records, folder)
    require_passed([record.verdict() for record in records], f"The manual shows it: {index}")
    return index


@click.command("docs")
@click.argument("names", nargs=-1)
@click.option("--out", metavar="DIR", help="Where to write it. [default: closedform-build/manual]")
def command(names: tuple[str, ...], out: str | None) -> None:
    """Write the manual, with the results of a verification."""
    click.echo(f"Manual: {docs(*names, out=out)}")
