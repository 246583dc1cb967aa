"""Trains on simply supported spans. The span's properties broadcast, so a call maps many."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...generated import span
from ...problems.errors import InputError
from ...problems.trains import Train
from . import crossing
from .bridge import Bridge, Shape, check_damping, check_section, summed_frequencies
from .crest_search import Array
from .refusals import as_input_error


def span_response(
    train: Train,
    x: ArrayLike,
    t: ArrayLike,
    V: ArrayLike,
    L: ArrayLike,
    EI: ArrayLike,
    m: ArrayLike,
    zeta: ArrayLike,
    quantity: str = "deflection",
    modes: int | None = None,
) -> Array:
    """Return a quantity under a train whose front enters the span at t = 0.

    All from x to zeta broadcast. With a negative V the train enters at x = L. The quantity is
    "deflection", "velocity", "acceleration", "moment" or "shear"; the last two have their static
    part summed exactly. `modes` defaults to the rule of EN 1990 A2.
    """
    shape, (times, speeds), spans = _each_span((t, V), (L, EI, m, zeta, x), modes)
    values = np.empty(len(times))
    for bridge, points in spans:
        values[points] = crossing.history(bridge, train, quantity, times[points], speeds[points])
    return values.reshape(shape)


def span_envelope(
    train: Train,
    V: ArrayLike,
    L: ArrayLike,
    EI: ArrayLike,
    m: ArrayLike,
    zeta: ArrayLike,
    quantity: str = "deflection",
    modes: int | None = None,
    x: ArrayLike | None = None,
) -> tuple[Array, Array]:
    """Return the least and greatest value of `span_response` over time, by default at midspan."""
    section = np.divide(L, 2) if x is None else x
    shape, (speeds,), spans = _each_span((V,), (L, EI, m, zeta, section), modes)
    least, greatest = np.empty((2, len(speeds)))
    for bridge, points in spans:
        least[points], greatest[points] = crossing.bounds(bridge, train, quantity, speeds[points])
    return least.reshape(shape), greatest.reshape(shape)


def simple_span(
    L: float, EI: float, m: float, zeta: float, x: float | None = None, modes: int | None = None
) -> Bridge:
    """Return a simply supported span, observed at x or at midspan."""
    check_damping(zeta)
    with as_input_error():
        omega = summed_frequencies(lambda j: span.omega(j, float(L), float(EI), float(m)), modes)
    x = L / 2 if x is None else x
    check_section(x, 0, L)
    cuts = np.unique([0.0, x, L])
    starts, size = cuts[:-1, None], np.sqrt(2 / (m * L))
    wavenumbers = np.arange(1, len(omega) + 1) * np.pi / L
    shapes = [
        Shape(np.array([1j * each]), -1j * size * np.exp(1j * each * starts))
        for each in wavenumbers
    ]
    angles = wavenumbers * x
    # At a node only the rounding of the angle is left.
    sine, cosine = (
        size * np.where(abs(f) < 1e-15 * angles, 0, f) for f in (np.sin(angles), np.cos(angles))
    )
    at_section = {
        "deflection": sine,
        "moment": EI * wavenumbers**2 * sine,
        "shear": EI * wavenumbers**3 * cosine,
    }
    is_before = starts < x
    influence = {
        "moment": _straight(
            np.where(is_before, 0, x * (L - x) / L), np.where(is_before, L - x, -x) / L, L
        ),
        "shear": _straight(np.where(is_before, 0, (L - x) / L), np.full(starts.shape, -1 / L), L),
    }
    name, inputs = f"a span of {L:g} m", {"EI": f"{EI:g} N m^2", "m": f"{m:g} kg/m"}
    return Bridge(name, cuts, x, zeta, omega, shapes, at_section, influence, inputs)


def _straight(values: Array, slopes: Array, length: float) -> Shape:
    """Return straight lines, as a sine so long that it is straight to the last digit."""
    wavenumber = 1e-8 / length
    return Shape(
        np.array([1j * wavenumber]), np.asarray(values - 1j * slopes / wavenumber, complex)
    )


def _each_span(
    motion: tuple[ArrayLike, ...], properties: tuple[ArrayLike, ...], modes: int | None
) -> tuple[tuple[int, ...], list[Array], Iterator[tuple[Bridge, NDArray[np.intp]]]]:
    """Broadcast. Return the shape, `motion` flat, and each distinct span with its points."""
    try:
        columns = np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in properties))
        rows, which = np.unique(
            np.reshape(columns, (len(columns), -1)).T, axis=0, return_inverse=True
        )
        which, *moving = np.broadcast_arrays(
            which.reshape(columns[0].shape), *(np.asarray(each, dtype=float) for each in motion)
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"the arguments must be numbers whose shapes broadcast: {error}") from None
    spans = (
        (simple_span(L, EI, m, zeta, x, modes), points)
        for (L, EI, m, zeta, x), points in zip(
            rows, crossing.groups(which.ravel(), len(rows)), strict=False
        )
    )
    return which.shape, [each.ravel() for each in moving], spans
