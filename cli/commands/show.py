"""closedform show"""

from typing import TYPE_CHECKING

import click

from ..console import activity_line
from ..entries import select
from ..shipped import find_listing

if TYPE_CHECKING:
    from ...derivations import Formula


def show(name: str) -> "Formula":
    """Derive a function such as "sprengel.deflection_top", and return its Formula.

    The record renders in Jupyter, and its `written_out()` is a plain SymPy expression.
    """
    module, _, function = find_listing(name).name.partition(".")
    with activity_line():
        return select([module])[0].derive()[function]


@click.command("show")
@click.argument("name")
@click.option("--latex", is_flag=True, help="Print the formula as LaTeX.")
def command(name: str, latex: bool) -> None:
    """Print a function's formula, range, evidence and source."""
    if latex:
        from ...derivations.typeset import formula_latex  # brings SymPy

        click.echo("\n".join(formula_latex(show(name))))
    else:
        listing = find_listing(name)
        click.echo(f"{listing.signature}\n\n{listing.docstring}")
