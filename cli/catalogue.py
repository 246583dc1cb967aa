"""The commands that work on the catalogue."""

import json

import click

import closedform

from .console import print_verdicts


@click.command()
@click.argument("names", nargs=-1)
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
@click.option("--force", is_flag=True, help="Redo everything, changed or not.")
def build(names: tuple[str, ...], out: str | None, force: bool) -> None:
    """Regenerate, verify and write the manual."""
    result = closedform.build(*names, out=out, force=force)
    print_verdicts(result.verdicts)
    click.echo(f"Modules: {result.modules}\nManual: {result.manual}")


@click.command()
@click.argument("names", nargs=-1)
@click.option("--check", is_flag=True, help="Write nothing; show the diff and exit 1 if stale.")
@click.option("--out", metavar="DIR", help="Write the modules to DIR/generated.")
def regenerate(names: tuple[str, ...], check: bool, out: str | None) -> None:
    """Derive the modules again, and write those that changed."""
    diffs = closedform.regenerate(*names, check=check, out=out)
    for path, diff in diffs.items():
        click.echo(diff if check else f"{'wrote' if path.exists() else 'removed'} {path}")
    if check and diffs:
        stale = ", ".join(path.name for path in diffs)
        raise closedform.VerificationError(f"stale: {stale}. Run: closedform regenerate")
    if not diffs:
        click.echo("The generated modules are up to date.")


@click.command()
@click.argument("names", nargs=-1)
@click.option("--json", "as_json", is_flag=True, help="Print every result as JSON.")
def verify(names: tuple[str, ...], as_json: bool) -> None:
    """Check the generated functions against independent models."""
    from ..publish.verdict import count_checked  # these bring pydantic
    from ..workbench.verdicts import require_passed

    verdicts = closedform.verify_modules(*names)
    if as_json:
        modules = [json.loads(verdict.model_dump_json()) for verdict in verdicts]
        passed = all(verdict.passed for verdict in verdicts)
        counts = count_checked(f for verdict in verdicts for f in verdict.functions)
        click.echo(json.dumps({"passed": passed, "checked_against": counts, "modules": modules}))
    else:
        print_verdicts(verdicts)
    require_passed(verdicts)


@click.command()
@click.argument("names", nargs=-1)
@click.option("--out", metavar="DIR", help="Where to write it. [default: closedform-build/manual]")
def docs(names: tuple[str, ...], out: str | None) -> None:
    """Write the manual, with the results of a verification."""
    click.echo(f"Manual: {closedform.write_manual(*names, out=out)}")


@click.command()
@click.argument("name")
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
@click.option("--language", metavar="c", help="Write C99 instead. NAME may then be your own file.")
def export(name: str, out: str | None, language: str | None) -> None:
    """Write a module as a benchmark case for an FE code, or as C."""
    for path in closedform.export(name, out=out, language=language):
        click.echo(f"wrote {path}")
