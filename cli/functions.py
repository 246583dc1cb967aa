"""The commands that look up a function."""

import click

import closedform

from ..workbench.functions import shown_text
from .assignments import parse_assignments


@click.command("list")
@click.argument("modules", nargs=-1)
def list_functions(modules: tuple[str, ...]) -> None:
    """List every function, a line each."""
    for listing in closedform.list_functions(*modules):
        meaning = " ".join(listing.docstring.partition("\n\n")[0].split())
        click.echo(f"{listing.signature}  {meaning}")


@click.command()
@click.argument("name")
@click.option("--latex", "language", flag_value="latex", help="Print the formula as LaTeX.")
@click.option("--python", "language", flag_value="python", help="Print it as a script for SymPy.")
def show(name: str, language: str | None) -> None:
    """Print a function's formula, range, evidence and source.

    NAME is MODULE.FUNCTION, or a whole MODULE. For one that you derived, give its path, as in
    results/mine.py:deflection_dead.
    """
    click.echo(shown_text(name, language))


@click.command("eval")
@click.argument("name")
@click.argument("assignments", nargs=-1, metavar="ARGUMENT=VALUE...")
def evaluate(name: str, assignments: tuple[str, ...]) -> None:
    """Evaluate a function at one point."""
    click.echo(repr(closedform.evaluate(name, **parse_assignments(assignments))))
