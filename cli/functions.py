"""The commands that look up a function."""

import click

import closedform

from ..workbench.shipped import find_listing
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
@click.option("--latex", is_flag=True, help="Print the formula as LaTeX.")
def show(name: str, latex: bool) -> None:
    """Print a function's formula, range, evidence and source."""
    if latex:
        click.echo("\n".join(closedform.show(name).latex()))
    else:
        listing = find_listing(name)
        click.echo(f"{listing.signature}\n\n{listing.docstring}")


@click.command("eval")
@click.argument("name")
@click.argument("assignments", nargs=-1, metavar="ARGUMENT=VALUE...")
def evaluate(name: str, assignments: tuple[str, ...]) -> None:
    """Evaluate a function at one point."""
    click.echo(repr(closedform.evaluate(name, **parse_assignments(assignments))))
