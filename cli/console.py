"""What the commands print."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click
from tqdm import tqdm

from ..problems.errors import VerificationError
from ..publish.verdict import Verdict

_FAILURES_SHOWN = 5


def print_verdicts(verdicts: Sequence[Verdict]) -> None:
    for verdict in verdicts:
        points = sum(len(check.values) for check in verdict.checks)
        counts = f"{len(verdict.functions)} functions, {points} points checked"
        status = "FAILED" if not verdict.passed else "unverified" if verdict.unverified else "ok"
        click.echo(f"{verdict.name:<22} {status:<6} {counts}")
        for failure in verdict.failures[:_FAILURES_SHOWN]:
            click.echo(f"    {failure}")
        if (hidden := len(verdict.failures) - _FAILURES_SHOWN) > 0:
            click.echo(f"    and {hidden} more")


def require_passed(verdicts: Sequence[Verdict], ending: str = "") -> None:
    """Raise VerificationError, with the first cause, unless every verdict passed."""
    if failed := [verdict for verdict in verdicts if not verdict.passed]:
        names = ", ".join(verdict.name for verdict in failed)
        raise VerificationError(f"{names} failed. {failed[0].failures[0]}\n{ending}".strip())


@contextmanager
def activity_line() -> Iterator[None]:
    """Show, on a terminal only, what a derivation announces."""
    from ..derivations.progress import listening  # brings SymPy

    with (
        tqdm(bar_format="[{elapsed}] {desc}", disable=None, leave=False) as line,
        listening(line.set_description_str),
    ):
        yield
