"""Maps a stock of bridges under the HSLM-A trains with Dask. Needs `pip install ".[dask]"`."""

from typing import Any

import numpy as np
import xarray

from closedform.studies.trains import hslm, span_envelope

SPEEDS = np.linspace(20, 100, 161)


def largest_acceleration(L: Any, frequency: Any, m: Any, zeta: float) -> Any:
    """Return the largest acceleration at midspan, over all ten trains and all speeds."""
    EI = m * (2 * frequency * L**2 / np.pi) ** 2
    L, EI, m = (np.expand_dims(each, -1) for each in (L, EI, m))  # the last axis is the speed
    envelopes = [
        span_envelope(hslm(n), SPEEDS, L, EI, m, zeta, "acceleration") for n in range(1, 11)
    ]
    return np.abs(envelopes).max(axis=(0, 1, -1))


def stock(lengths: int = 16, frequencies: int = 12) -> Any:
    L = xarray.DataArray(np.linspace(10, 40, lengths), dims="L")
    frequency = xarray.DataArray(np.linspace(4, 15, frequencies), dims="frequency")
    arguments = (L.chunk(2), frequency.chunk(6), 5000 + 700 * L, 0.015)
    peaks = xarray.apply_ufunc(
        largest_acceleration, *arguments, dask="parallelized", output_dtypes=[float]
    )
    return peaks.assign_coords(L=L, frequency=frequency)


if __name__ == "__main__":
    print(stock().compute().to_pandas().round(1))
