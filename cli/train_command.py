"""The command that runs a train."""

import click

import closedform


@click.command()
@click.argument("axles", metavar="TRAIN")
@click.option("--EI", "EI", type=float, required=True, help="Bending stiffness, N m^2.")
@click.option("--k", type=float, required=True, help="Foundation stiffness per length, N/m^2.")
@click.option("--m", type=float, required=True, help="Mass per length, kg/m.")
@click.option("--c", type=float, required=True, help="Foundation damping per length, N s/m^2.")
@click.option("--speed", type=float, required=True, help="Speed of the time history, m/s.")
@click.option(
    "--speeds",
    type=(float, float, click.IntRange(2, 10_000)),
    metavar="LOW HIGH COUNT",
    help="Speeds of the envelope, m/s. [default: 200, from rest to 1.5 times critical]",
)
@click.option("--out", metavar="DIR", help="Where to write. [default: closedform-build]")
def train(
    axles: str,
    speed: float,
    speeds: tuple[float, float, int] | None,
    out: str | None,
    **track: float,
) -> None:
    """Run a train over a beam on a foundation.

    TRAIN is HSLM-A1 to HSLM-A10, or a file of axle positions in m and loads in N.
    """
    import numpy as np

    with np.errstate(invalid="ignore"):  # a speed that is not finite is refused by name below
        grid = None if speeds is None else np.linspace(*speeds)
    study = closedform.train(axles, speed=speed, speeds=grid, out=out, **track)
    click.echo(study.summary())
    for path in study.files:
        click.echo(f"wrote {path}")
