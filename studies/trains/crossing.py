"""The response of a bridge to a whole train, in closed form.

The train's way is cut into stretches, wherever an axle passes from one piece of the bridge to the
next. On a stretch the axles drive a mode by one sum of exponentials, however many they are. The
response is that sum times the mode's receptance, plus a free vibration, which is carried from
stretch to stretch once. A point in time then costs the same for any number of axles.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...problems.errors import InputError
from ...problems.spelling import suggestion
from ...problems.trains import Train
from .bridge import Bridge, Shape, exponentials
from .crest_search import Array, Complex, extremes

# What each quantity is of the modes at the section, and how often it is differentiated in time.
QUANTITIES = {
    "deflection": ("deflection", 0),
    "velocity": ("deflection", 1),
    "acceleration": ("deflection", 2),
    "moment": ("moment", 0),
    "shear": ("shear", 0),
}
FREE_PERIODS = 100  # of the first mode, for which extremes are sought after the train has left
FASTEST, _LARGEST = 1e5, 1e30
_AT_ONCE = 100_000  # complex numbers in one array
# The forced and the free vibration are both infinite at an undamped resonance. This near to one,
# the modes' shapes are stretched by twice as much.
_RESONANT = 1e-8


def history(bridge: Bridge, train: Train, quantity: str, t: Array, V: Array) -> Array:
    """Return a quantity at pairs of a time and a speed, given as flat arrays."""
    if not (np.abs(t) <= _LARGEST).all():
        raise InputError("t must be a finite number, of at most 1e30.")
    speeds, rows = np.unique(V, return_inverse=True)
    points = groups(rows, len(speeds))
    values = np.zeros(len(t))
    for row, crossing, amplitudes, exponents in _solutions(bridge, train, quantity, speeds):
        # Right under an axle the shear force is that on the side of greater x.
        side = "left" if speeds[row] >= 0 else "right"
        for block in np.array_split(points[row], 1 + len(points[row]) * len(exponents) // _AT_ONCE):
            travelled = abs(speeds[row]) * t[block]
            stretch = np.searchsorted(crossing.starts, travelled, side) - 1  # type: ignore[call-overload]
            waves = exponentials(np.maximum(travelled - crossing.starts[stretch], 0), exponents)
            total = np.einsum("ik,ik->i", amplitudes[stretch], waves).real
            values[block] = np.where(stretch >= 0, total, 0.0)
    return values


def bounds(bridge: Bridge, train: Train, quantity: str, V: Array) -> tuple[Array, Array]:
    """Return the least and the greatest value of a quantity, for each speed of a flat array."""
    least, greatest = np.empty((2, len(V)))
    tails = np.abs(V) * FREE_PERIODS * 2 * np.pi / bridge.omega[0]
    for row, crossing, amplitudes, exponents in _solutions(bridge, train, quantity, V):
        crossing.lengths[-1] = tails[row]
        least[row], greatest[row] = extremes(amplitudes, exponents, crossing.lengths)
    if np.isnan(least).any():
        raise InputError(
            f"at V = {V[np.isnan(least)][0]:g} m/s the bridge swings too many times to follow. "
            "Check the units, or raise the speed or zeta."
        )
    return least, greatest


def check_speeds(V: Array) -> None:
    refused = ~((np.abs(V) <= FASTEST) & ((np.abs(V) >= 1 / _LARGEST) | (V == 0)))
    if refused.any():
        raise InputError(
            f"V = {V[refused][0]}, but it must be 0, or 1e-30 to {FASTEST:,g} m/s in size."
        )


def groups(labels: NDArray[np.intp], count: int) -> list[NDArray[np.intp]]:
    """Return the places of each label from 0 to count - 1."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.searchsorted(labels[order], np.arange(1, count)))


def _solutions(
    bridge: Bridge, train: Train, quantity: str, V: Array
) -> Iterator[tuple[int, "_Crossing", Complex, Complex]]:
    """Yield the index of each speed, its crossing, and the amplitudes and exponents on it."""
    if quantity not in QUANTITIES:
        raise InputError(f"there is no quantity {quantity!r}. {suggestion(quantity, QUANTITIES)}")
    check_speeds(V)
    kinds = 2 * (V < 0) + _is_resonant(bridge, np.abs(V))
    for kind in np.unique(kinds):
        crossing = _Crossing(bridge, train, quantity, backwards=kind >= 2, detuned=kind % 2 == 1)
        rows = np.flatnonzero(kinds == kind)
        for block in np.array_split(
            rows, min(len(rows), 1 + len(rows) * crossing.size // _AT_ONCE)
        ):
            solved = crossing.solve(np.abs(V[block]))
            for row, amplitudes, exponents in zip(block, *solved, strict=True):
                yield row, crossing, amplitudes, exponents


def _is_resonant(bridge: Bridge, V: Array) -> NDArray[np.bool_]:
    if bridge.zeta > _RESONANT:
        return np.zeros(len(V), dtype=bool)
    pairs = zip(bridge.modes, bridge.omega, strict=True)
    per_speed = np.concatenate([mode.exponents / omega for mode, omega in pairs])
    ratios = np.multiply.outer(V, per_speed)
    return np.asarray((np.hypot(ratios.real, np.abs(ratios.imag) - 1) < _RESONANT).any(axis=1))


class _Crossing:
    """What a train does to a bridge, as far as that does not depend on its speed."""

    def __init__(
        self, bridge: Bridge, train: Train, quantity: str, *, backwards: bool, detuned: bool
    ) -> None:
        field, self.order = QUANTITIES[quantity]
        weights = bridge.at_section[field]
        felt = np.flatnonzero(weights)  # the modes that have no node at the section
        self.weights, omega = weights[felt], bridge.omega[felt]
        self.roots = omega * complex(-bridge.zeta, np.sqrt(1 - bridge.zeta**2))
        shapes = [bridge.modes[int(j)] for j in felt]
        # The influence line holds the static part of all modes, so theirs is taken out.
        static = bridge.influence.get(field)
        factors = [0.0] * len(felt) if static is None else [*(-self.weights / omega**2), 1.0]
        shapes += [] if static is None else [static]
        cuts = bridge.cuts - bridge.cuts[0]
        if backwards:
            shapes, cuts = [shape.mirrored(cuts) for shape in shapes], cuts[-1] - cuts[::-1]

        counts = np.array([len(shape.exponents) for shape in shapes], dtype=int)
        self.static_factors = np.repeat(factors, counts)
        self.mode_of_term = np.repeat(np.arange(len(felt)), counts[: len(felt)])
        every = Shape(
            np.concatenate([np.empty(0, complex), *(shape.exponents for shape in shapes)]),
            np.hstack([np.empty((len(cuts) - 1, 0), complex), *(s.amplitudes for s in shapes)]),
        )
        self.exponents = every.exponents * (1 + 2 * _RESONANT * detuned)
        self.starts, self.forces = _forces(train, cuts, Shape(self.exponents, every.amplitudes))
        self.lengths = np.append(np.diff(self.starts), 0.0)
        ends = self.forces * exponentials(self.lengths, self.exponents)
        self.jumps = self.forces - np.roll(ends, 1, axis=0)
        self.size = len(self.starts) * (len(self.exponents) + len(felt))

    def solve(self, V: Array) -> tuple[Complex, Complex]:
        """Return amplitudes[speed, stretch, term] and exponents[speed, term], in the distance."""
        owner, driving = self.mode_of_term, len(self.mode_of_term)
        rates, roots = np.multiply.outer(V, self.exponents[:driving]), self.roots[owner]
        receptances = 1 / ((rates - roots) * (rates - roots.conj()))
        gains = np.tile(self.static_factors.astype(complex), (len(V), 1))
        gains[:, :driving] += self.weights[owner] * rates**self.order * receptances

        # With z' = root z + force, a mode's deflection is Im z / Im root. z does not jump, so its
        # free part makes up for the jumps of its forced part.
        moving = V[:, None] > 0
        decays = self.roots / np.where(moving, V[:, None], np.inf)
        jumps = self.jumps[:, None, :driving]
        forced = jumps * (0.5 / (rates - roots)) + jumps.conj() * (0.5 / (rates.conj() - roots))
        free = -np.add.reduceat(forced, np.flatnonzero(np.diff(owner, prepend=-1)), axis=2)
        distinct, which = np.unique(self.lengths[:-1], return_inverse=True)
        turns = np.exp(np.multiply.outer(distinct, decays))
        for stretch, length in enumerate(which):
            free[stretch + 1] += free[stretch] * turns[length]
        free *= moving * self.weights * self.roots**self.order / (1j * self.roots.imag)
        amplitudes = np.concatenate([gains[:, None] * self.forces, free.swapaxes(0, 1)], axis=2)
        return np.ascontiguousarray(amplitudes), np.hstack(
            [np.tile(self.exponents, (len(V), 1)), decays]
        )


def _forces(train: Train, cuts: Array, shape: Shape) -> tuple[Array, Complex]:
    """Return where each stretch starts, and there the sum of load times each term of a shape."""
    arrivals = np.add.outer(cuts, train.positions)
    starts = np.unique(arrivals)
    first, loads = np.searchsorted(starts, arrivals), np.array(train.loads)
    forces = np.zeros((len(starts), len(shape.exponents)), dtype=complex)
    for piece, amplitudes in enumerate(shape.amplitudes):
        counts = first[piece + 1] - first[piece]  # of the stretches that each axle spends on it
        for later in range(counts.max()):
            (axles,) = np.nonzero(counts > later)
            stretches = first[piece, axles] + later
            waves = exponentials(starts[stretches] - arrivals[piece, axles], shape.exponents)
            np.add.at(forces, stretches, loads[axles, None] * amplitudes * waves)
    return starts, forces
