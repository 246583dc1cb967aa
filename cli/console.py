"""What the commands print."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from ..publish.verdict import Verdict

_FAILURES_SHOWN = 5


def print_verdicts(verdicts: Sequence["Verdict"]) -> None:
    for verdict in verdicts:
        points = sum(len(check.values) for check in verdict.checks)
        counts = f"{len(verdict.functions)} functions, {points} points checked"
        status = "FAILED" if not verdict.passed else "unverified" if verdict.unverified else "ok"
        click.echo(f"{verdict.name:<22} {status:<6} {counts}")
        for failure in verdict.failures[:_FAILURES_SHOWN]:
            click.echo(f"    {failure}")
        if (hidden := len(verdict.failures) - _FAILURES_SHOWN) > 0:
            click.echo(f"    and {hidden} more")
