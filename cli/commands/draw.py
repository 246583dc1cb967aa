"""closedform draw"""

import os
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

import click
import matplotlib.figure

from ...codegen.files import write_if_changed
from ...problems.errors import InputError
from ...problems.files import catalogue_problem, read_problem
from ...problems.spelling import suggestion
from ...problems.truss import Truss
from ...problems.truss.layout import Layout, Member, members
from ...verify.truss.drawing import truss_figure
from ...verify.truss.specimen import Specimen, shown_lengths
from ..places import Folder, output_folder

FORMATS = (".png", ".svg", ".pdf")
MOST_BARS = 5000


def draw(
    truss: Truss | str | os.PathLike[str],
    n: int | None = None,
    *,
    m: int | None = None,
    lengths: Mapping[str, float] | None = None,
    out: Folder | None = None,
) -> Path:
    """Draw one member of a truss family, and its motion if it is a mechanism. Return the path.

    `truss` is a description, the path of a TOML file or a name in the catalogue. `out` is a file
    whose ending chooses the format, or a folder for <name>.png.
    """
    family, path = _described(truss), output_folder(out)
    if not path.suffix or path.is_dir():
        path /= f"{family.name}.png"
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name!r} names no picture format. End it in {', '.join(FORMATS)}.")
    member = _member(family, max(family.n_min, 3) if n is None else n, m)
    layout = Layout(family, member)
    if len(layout.bars) > MOST_BARS:
        raise InputError(f"n = {member[0]} has more than {MOST_BARS} bars to draw. Lower it.")
    picture = truss_figure(Specimen(family, member, _sizes(family, lengths or {}), layout))
    figure = matplotlib.figure.Figure(figsize=picture.size, layout="constrained")
    picture.draw(figure)
    figure.savefig(data := BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    write_if_changed(path, data.getvalue())
    return path


def _described(truss: Truss | str | os.PathLike[str]) -> Truss:
    if isinstance(truss, Truss):
        return truss
    is_name = isinstance(truss, str) and truss.isidentifier() and not Path(truss).is_file()
    problem = catalogue_problem(str(truss)) if is_name else read_problem(truss)
    if not isinstance(problem, Truss):
        raise InputError(f"{problem.name} is a {problem.kind}. To see it, use: closedform mesh")
    return problem


def _member(truss: Truss, n: int, m: int | None) -> Member:
    if not n >= truss.n_min or n % 1:
        raise InputError(f"n = {n}, but it must be a whole number of at least {truss.n_min}.")
    if m is not None and not truss.m:
        raise InputError(f"{truss.name} has no parameter m. Leave it out.")
    if not (every := members(truss, int(n))):
        raise InputError(f"m has no value at n = {n}. Choose another n.")
    if m is not None and (n, m) not in every:
        raise InputError(f"m = {m}, but at n = {n} it runs from {every[0][1]} to {every[-1][1]}.")
    return every[len(every) // 2] if m is None else (int(n), int(m))


def _sizes(truss: Truss, given: Mapping[str, float]) -> dict[str, float]:
    for name, value in given.items():
        if name not in truss.lengths:
            raise InputError(f"unknown length {name!r}. {suggestion(name, truss.lengths)}")
        if not 1e-6 <= value <= 1e6:
            raise InputError(f"{name} = {value}, but a length to draw lies in 1e-6 .. 1e6.")
    return shown_lengths(truss) | dict(given)


@click.command("draw")
@click.argument("truss", metavar="FILE")
@click.argument("assignments", nargs=-1, metavar="[LENGTH=VALUE]...")
@click.option("--n", type=int, help="The size of the truss. [default: 3, or n_min]")
@click.option("--m", type=int, help="The second parameter. [default: the middle of its range]")
@click.option("--out", metavar="PATH", help=f"A folder, or a file ending in {', '.join(FORMATS)}.")
def command(
    truss: str, assignments: tuple[str, ...], n: int | None, m: int | None, out: str | None
) -> None:
    """Draw a truss, from a TOML file or the catalogue, before deriving it."""
    lengths = {}
    for assignment in assignments:
        name, _, value = assignment.partition("=")
        try:
            lengths[name] = float(value)
        except ValueError:
            raise InputError(
                f"{assignment!r} gives no length. Write, for example, a=2.5."
            ) from None
    click.echo(f"wrote {draw(truss, n, m=m, lengths=lengths, out=out)}")
