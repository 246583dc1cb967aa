"""The command that runs a train."""

from typing import Any

import click

import closedform

from .assignments import parse_assignments


@click.command()
@click.argument("axles", metavar="TRAIN")
@click.option("--EI", "EI", type=float, help="Bending stiffness, N m^2.")
@click.option("--m", type=float, help="Mass per length, kg/m.")
@click.option("--k", type=float, help="Track: foundation stiffness per length, N/m^2.")
@click.option("--c", type=float, help="Track: foundation damping per length, N s/m^2.")
@click.option("--span", type=float, metavar="L", help="Bridge: a simply supported span, m.")
@click.option("--beam", metavar="FILE", help="Bridge: any finite beam with mass, in SI.")
@click.option(
    "--set", "assignments", multiple=True, metavar="NAME=VALUE", help="A parameter of --beam, or n."
)
@click.option("--zeta", type=float, help="Bridge: damping ratio of every mode, as 0.01.")
@click.option("--modes", type=int, metavar="N", help="Bridge: [default: as EN 1990 A2 asks]")
@click.option("--at", type=float, metavar="X", help="Bridge: the section, m. [default: midspan]")
@click.option("--limit", type=float, help="Bridge: acceleration limit, m/s^2. [default: 3.5]")
@click.option(
    "--speed", type=float, help="Speed of the time history, m/s. [default on a bridge: the worst]"
)
@click.option(
    "--speeds",
    type=(float, float, click.IntRange(2, 10_000)),
    metavar="LOW HIGH COUNT",
    help="Speeds of the envelope, m/s. [default: on a track 200, from rest to 1.5 times "
    "critical; on a bridge 20 120 201]",
)
@click.option("--static", is_flag=True, help="The envelopes along --beam, of the vehicle at rest.")
@click.option("--lane", type=float, help="With --static: a load per length where adverse, N/m.")
@click.option("--kmh", is_flag=True, help="--speed and --speeds are in km/h.")
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
def train(
    axles: str,
    assignments: tuple[str, ...],
    speeds: tuple[float, float, int] | None,
    **options: Any,
) -> None:
    """Run a train over a track or a bridge.

    TRAIN is HSLM-A1 to HSLM-A10, a file of axle positions and loads or, on a bridge, HSLM-A for
    all ten. A track takes --EI, --k, --m, --c and --speed. A bridge takes --zeta, and either
    --span, --EI and --m, or --beam. With --static, --beam is all that it takes. The standard's
    trains and figures are second-hand, and this is no code check.
    """
    import numpy as np

    with np.errstate(invalid="ignore"):  # a speed that is not finite is refused by name below
        grid = None if speeds is None else np.linspace(*speeds)
    study = closedform.train(axles, speeds=grid, values=parse_assignments(assignments), **options)
    click.echo(study.summary())
    for path in study.files:
        click.echo(f"wrote {path}")
