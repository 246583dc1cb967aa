"""The commands that take a user's problem."""

from typing import Any

import click

import closedform

from .assignments import parse_assignments
from .console import print_verdicts


@click.command()
@click.argument("file")
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
def derive(file: str, out: str | None) -> None:
    """Turn your own TOML or Python problem into a module and a report."""
    result = closedform.derive(file, out)
    print_verdicts([result.verdict])
    for name in result.verdict.unverified:
        click.echo(f"unverified: {name} has no check")
    for output, tried in result.derivation.unsolved.items():
        click.echo(f"no closed form: {output}: {tried}")
    for remark in result._remarks:
        click.echo(remark.replace(". ", ".\n"))
    for path in filter(None, (*result.files, result.certificate)):
        click.echo(f"wrote {path}")


@click.command()
@click.argument("truss", metavar="FILE")
@click.argument("assignments", nargs=-1, metavar="[LENGTH=VALUE]...")
@click.option("--n", type=int, help="The size, of a file with n. [default: 3, or n_min]")
@click.option("--m", type=int, help="The second parameter. [default: the middle of its range]")
@click.option("--out", metavar="PATH", help="A folder, or a file ending in .png, .svg, .pdf.")
def draw(
    truss: str, assignments: tuple[str, ...], n: int | None, m: int | None, out: str | None
) -> None:
    """Draw a problem, from a TOML file or the catalogue, before deriving it."""
    lengths = parse_assignments(assignments, "a=2.5")
    click.echo(f"wrote {closedform.draw(truss, n, m=m, lengths=lengths, out=out)}")


@click.command()
@click.argument("shell")
@click.option("--out", metavar="FILE", required=True, help="Ends in .stl, .vtk, .vtu, .obj, .ply.")
@click.option("--along", default=64, show_default=True, help="Divisions of a meridian.")
@click.option("--around", default=128, show_default=True, help="Divisions of a parallel.")
def mesh(shell: str, out: str, along: int, around: int) -> None:
    """Write the surface of a shell, from a TOML file or the catalogue, as a mesh."""
    click.echo(f"wrote {closedform.mesh(shell, out, along=along, around=around)}")


@click.command()
@click.argument("shell", metavar="FILE")
@click.argument("assignments", nargs=-1, metavar="[PARAMETER=VALUE]...")
@click.option(
    "--load",
    "loads",
    multiple=True,
    required=True,
    metavar="NAME=Q",
    help="pressure, self_weight, snow, liquid or ring, with its size. Repeat it for a sum.",
)
@click.option("--thickness", type=float, required=True, help="Of a part whose factor is 1.")
@click.option("--modulus", type=float, required=True, help="Young's modulus.")
@click.option("--poisson", type=float, required=True, help="Poisson's ratio.")
@click.option("--level", type=float, help="The z of a liquid's surface. [default: the top]")
@click.option("--support", help="pinned, clamped, roller or guided. [default: the file's]")
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
def bend(shell: str, assignments: tuple[str, ...], loads: tuple[str, ...], **options: Any) -> None:
    """Find the greatest stresses of a shell, from a TOML file or the catalogue.

    It solves the full bending equations, in any consistent units. Q is a force per area, but the
    unit weight of a liquid, and a force per length for a ring load.
    """
    result = closedform.bend(
        shell,
        loads=parse_assignments(loads, "--load pressure=1e6"),
        values=parse_assignments(assignments, "R=2.5"),
        **options,
    )
    click.echo(result.summary())
    for path in result.files:
        click.echo(f"wrote {path}")
