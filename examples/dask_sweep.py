"""Sweeps the sprengel truss on a Dask cluster. Needs `pip install ".[dask]"`."""

from typing import Any

import numpy as np
import xarray
from dask.distributed import Client

from closedform.generated import sprengel


def local_client() -> Any:
    """For other machines, give Client the address of their scheduler instead."""
    return Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


def sweep(depths: int = 200_000) -> Any:
    grid = xarray.Dataset(coords={"n": np.arange(2, 102), "h": np.linspace(1, 12, depths)})
    n, h = (xarray.DataArray(grid[name].values, {name: grid[name]}) for name in ("n", "h"))
    arguments = (n.chunk(25), 3.0, h.chunk(50_000), 1e4, 2e8)
    return xarray.apply_ufunc(
        sprengel.deflection_top, *arguments, dask="parallelized", output_dtypes=[float]
    )


if __name__ == "__main__":
    with local_client():
        print(sweep().min("h").compute())
