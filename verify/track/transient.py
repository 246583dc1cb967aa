"""Hermite elements at rest in space, integrated in time by the trapezoidal rule."""

import numpy as np
from scipy import sparse, special

from ..models import hermite
from ..models.hermite import Array
from .banded import cholesky_solver
from .tracks import Track


def integrate(
    track: Track, nodes: Array, step: float, forces: sparse.csr_array, velocity: Array
) -> Array:
    """Return the unknowns at the last instant. `forces` has a row for each instant."""
    unit = hermite.mass(nodes)
    stiffness = hermite.bending(nodes, track.EI) + track.k * unit
    effective = stiffness + (2 * track.c / step + 4 * track.m / step**2) * unit
    solve = cholesky_solver(effective)
    from_state = sparse.hstack([-2 * stiffness, 4 * track.m / step * unit], format="csr")
    pushes, unknowns = forces[:-1] + forces[1:], np.zeros_like(velocity)
    for start, end in zip(pushes.indptr[:-1], pushes.indptr[1:], strict=True):
        unbalanced = from_state @ np.concatenate([unknowns, velocity])
        unbalanced[pushes.indices[start:end]] += pushes.data[start:end]
        change = solve(unbalanced)
        unknowns, velocity = unknowns + change, 2 * change / step - velocity
    return unknowns


def after_travel(
    track: Track, V: float, P: float, duration: float, steps: int, size: float, at: Array
) -> Array:
    """Drive a load from x = 0 over elements of a size, and return the deflection at the end.

    The load grows smoothly over the first half of its run, which starts little free motion.
    """
    margin = 30 * track.length
    first, last = -round(margin / size), round((V * duration + margin) / size)
    nodes = size * np.arange(first, last, dtype=np.float64)
    times = np.linspace(0, duration, steps + 1)
    weights = P * special.ndtr(20 * times / duration - 5)
    forces = sparse.diags_array(weights) @ hermite.sampling(nodes, V * times)
    unknowns = integrate(track, nodes, duration / steps, forces, np.zeros(2 * len(nodes)))
    return np.asarray(hermite.sampling(nodes, at) @ unknowns)


def after_impulse(track: Track, duration: float, steps: int, width: float, at: Array) -> Array:
    """Return the deflection after a unit impulse, spread as a bell whose deviation is `width`."""
    count = round(40 * np.sqrt(duration * np.sqrt(track.EI / track.m)) / width)
    nodes = width * np.arange(-count, count + 1)
    points, weights = hermite.gauss_points(nodes)
    bell = weights * np.exp(-((points / width) ** 2) / 2) / (width * np.sqrt(2 * np.pi))
    impulse = bell.ravel() @ hermite.sampling(nodes, points)
    velocity = cholesky_solver(hermite.mass(nodes, track.m))(impulse)
    no_forces = sparse.csr_array((steps + 1, 2 * len(nodes)))
    unknowns = integrate(track, nodes, duration / steps, no_forces, velocity)
    return np.asarray(hermite.sampling(nodes, at) @ unknowns)
