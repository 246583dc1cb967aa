"""Sweeps on a local Dask cluster."""

import numpy as np
import pytest

from closedform.generated import sprengel

distributed = pytest.importorskip("dask.distributed", reason="the dask extra is not installed")


@pytest.mark.slow
def test_dask_arrays_and_xarray_on_a_cluster_of_processes():
    import dask.array

    from closedform.examples.dask_sweep import local_client, sweep

    with local_client():
        labelled = sweep(depths=1000).compute()
        h = dask.array.linspace(-1, 4, 6, chunks=2)
        lazy = dask.array.map_blocks(
            sprengel.deflection_top, 3, 3.0, h, 1.0, 1.0, dtype=float, invalid="nan"
        )
        blocks = lazy.compute()
    n, depth = labelled["n"].values[:, None], labelled["h"].values
    assert (labelled.values == sprengel.deflection_top(n, 3.0, depth, 1e4, 2e8)).all()
    assert np.isnan(blocks).tolist() == [True, True, False, False, False, False]
    assert blocks[-1] == 385.84375
