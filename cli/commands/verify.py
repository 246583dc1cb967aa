"""closedform verify"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from ...publish.verdict import Verdict
from ..console import print_verdicts, require_passed
from ..entries import select
from ..pool import run_entries
from ..records import Task


def verify(*names: str) -> list[Verdict]:
    """Check the named modules, or all, against their independent models, from scratch.

    Returns a verdict for each, with `passed`, `failures`, `functions` and `checks`.
    """
    with TemporaryDirectory() as work:
        return [record.verdict() for record in run_entries(select(names), Task.VERIFY, Path(work))]


@click.command("verify")
@click.argument("names", nargs=-1)
@click.option("--json", "as_json", is_flag=True, help="Print every result as JSON.")
def command(names: tuple[str, ...], as_json: bool) -> None:
    """Check the generated functions against independent models."""
    verdicts = verify(*names)
    if as_json:
        modules = [json.loads(verdict.model_dump_json()) for verdict in verdicts]
        passed = all(verdict.passed for verdict in verdicts)
        click.echo(json.dumps({"passed": passed, "modules": modules}))
    else:
        print_verdicts(verdicts)
    require_passed(verdicts)
