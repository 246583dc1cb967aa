"""closedform eval"""

import inspect
from typing import Any

import click

from ...problems.errors import InputError
from ...problems.spelling import suggestion
from ..shipped import find_listing, shipped_module


def evaluate(name: str, /, **arguments: Any) -> Any:
    """Return the value of a function such as "sprengel.deflection_top"."""
    listing = find_listing(name)
    module, _, function_name = name.partition(".")
    function = getattr(shipped_module(module), function_name)
    for given in arguments:
        if given not in listing.arguments:
            hint = suggestion(given, listing.arguments)
            raise InputError(f"{listing.signature} has no argument {given!r}. {hint}")
    parameters = inspect.signature(function).parameters.values()
    if missing := [p.name for p in parameters if p.default is p.empty and p.name not in arguments]:
        needed = " ".join(f"{argument}=..." for argument in missing)
        raise InputError(f"{listing.signature} also needs {needed}")
    try:
        return function(**arguments)
    except ValueError as error:
        raise InputError(str(error)) from None


@click.command("eval")
@click.argument("name")
@click.argument("assignments", nargs=-1, metavar="ARGUMENT=VALUE...")
def command(name: str, assignments: tuple[str, ...]) -> None:
    """Evaluate a function at one point."""
    arguments: dict[str, float] = {}
    for assignment in assignments:
        argument, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"{assignment!r} is no assignment. Write, for example, n=3.")
        if argument in arguments:
            raise InputError(f"{argument} is given twice. Give it once.")
        numerator, slash, denominator = text.partition("/")
        try:
            arguments[argument] = float(numerator) / (float(denominator) if slash else 1.0)
        except (ValueError, ZeroDivisionError):
            raise InputError(
                f"{argument} = {text!r} is no number. Write it like 3, 2.5, 2.1e11 or 1/3."
            ) from None
    click.echo(repr(evaluate(name, **arguments)))
