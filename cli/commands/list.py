"""closedform list"""

import click

from ..shipped import Listing, listings, module_files


def list_functions(*modules: str) -> list[Listing]:
    """Return every generated function, or those of the named modules."""
    return [listing for module in modules or module_files() for listing in listings(module)]


@click.command("list")
@click.argument("modules", nargs=-1)
def command(modules: tuple[str, ...]) -> None:
    """List every function, a line each."""
    for listing in list_functions(*modules):
        meaning = " ".join(listing.docstring.partition("\n\n")[0].split())
        click.echo(f"{listing.signature}  {meaning}")
