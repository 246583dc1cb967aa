"""The steady response of a track to a whole train, as the sum of its axles' responses.

The axles to one side of a point all send it waves with the same two roots, so their sum is a
single free wave. It is carried from axle to axle once, and a point then costs two waves, however
long the train is.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...generated import moving_load
from ...problems.errors import InputError
from ...problems.spelling import suggestion
from ...problems.trains import Train
from .refusals import as_input_error

Array = NDArray[np.float64]
Index = NDArray[np.intp]

UNITS = {
    "deflection": "m",
    "slope": "1",
    "moment": "N m",
    "shear": "N",
    "velocity": "m/s",
    "acceleration": "m/s^2",
    "foundation_pressure": "N/m",
}


def response(
    train: Train,
    x: ArrayLike,
    t: ArrayLike,
    V: ArrayLike,
    EI: float,
    k: float,
    m: float,
    c: float,
    quantity: str = "deflection",
) -> Array:
    """Return a quantity of `moving_load` under a train whose front is at x = V t.

    x, t and V broadcast. The axles follow the front, in either direction of travel.
    """
    speeds, rows = np.unique(V, return_inverse=True)
    passage = Passage(train, speeds.astype(float), EI, k, m, c)
    behind_front = np.multiply(V, t, dtype=float) - np.asarray(x, dtype=float)
    if not np.isfinite(behind_front).all():
        raise InputError("x and t must be finite numbers.")
    backwards = np.less(V, 0)
    rows = rows.reshape(np.shape(V))
    along = np.where(backwards, -behind_front, behind_front)
    # Right under an axle the shear force is that on the side of greater x.
    gap = np.searchsorted(
        passage.positions, np.where(backwards, np.nextafter(along, np.inf), along)
    )
    return passage.at(quantity, rows, gap, along)


@dataclass(frozen=True)
class _Side:
    """The deflection that the axles on one side cause, for each speed and each gap of the train.

    `value` and `slope` hold at the axle that bounds the gap on that side. `direction` is 1 where
    the waves run towards the rear of the train, and -1 where they run towards its front.
    """

    direction: int
    rate: Array
    product: Array
    origin: Array
    value: Array
    slope: Array


class Passage:
    """A train on a track at several speeds. Gap j lies behind j axles."""

    def __init__(
        self, train: Train, speeds: Array, EI: float, k: float, m: float, c: float
    ) -> None:
        self.positions, self.loads = np.array(train.positions), np.array(train.loads)
        self.speeds, self.track = speeds, (float(EI), float(k), float(m), float(c))
        self._starts: dict[str, list[tuple[Array, Array]]] = {}
        with as_input_error():
            numbers, V = np.meshgrid([1.0, 2.0, 3.0, 4.0], np.abs(speeds))
            real = moving_load.root_real(numbers, V, *self.track)
            self.roots = real + 1j * moving_load.root_imag(numbers, V, *self.track)
            self._sides = self._side(1, self.roots[:, :2]), self._side(-1, self.roots[:, 2:])

    def _side(self, direction: int, roots: NDArray[np.complex128]) -> _Side:
        rate, product = np.abs(roots.imag).sum(axis=1), np.abs(roots).prod(axis=1)
        under_unit_load = (0.0, 0.0, np.abs(self.speeds), 1.0, *self.track)
        own_value = moving_load.deflection(*under_unit_load)
        own_slope = -direction * moving_load.slope(*under_unit_load)
        positions, loads = self.positions[::direction], self.loads[::direction]
        value, slope = np.zeros((2, len(loads) + 1, len(rate)))
        steps = np.abs(np.diff(positions, prepend=positions[0]))
        for j, (step, load) in enumerate(zip(steps, loads, strict=True)):
            curvature = -rate * slope[j] - product * value[j]
            starts = [value[j], slope[j]], [slope[j], curvature]
            carried = moving_load.free_wave(step, *starts, rate, product)
            value[j + 1], slope[j + 1] = (
                carried[0] + load * own_value,
                carried[1] + load * own_slope,
            )
        origin = np.append(positions[0], positions)
        return _Side(
            direction, rate, product, origin[::direction], value[::direction], slope[::direction]
        )

    def at(self, quantity: str, rows: ArrayLike, gap: Index, along: Array) -> Array:
        """Return a quantity at distances behind the front, in given gaps and rows of speeds."""
        if quantity not in UNITS:
            raise InputError(f"there is no quantity {quantity!r}. {suggestion(quantity, UNITS)}")
        rows, total = np.asarray(rows), 0.0
        place = gap * len(self.speeds) + rows
        if quantity not in self._starts:
            self._starts[quantity] = [self._start(side, quantity) for side in self._sides]
        for side, starts in zip(self._sides, self._starts[quantity], strict=True):
            value, slope = (np.take(start, place) for start in starts)
            # Outside the train one side has no axles, and its wave is zero at any distance.
            distance = np.maximum(side.direction * (along - side.origin[gap]), 0.0)
            with as_input_error():
                total += moving_load.free_wave(
                    distance, value, slope, side.rate[rows], side.product[rows]
                )
        return np.asarray(total)

    def _start(self, side: _Side, quantity: str) -> tuple[Array, Array]:
        """Return the value and slope of a quantity's wave, from those of the deflection's."""
        (EI, k, _, c), V = self.track, self.speeds
        factors: dict[str, dict[int, float | Array]] = {
            "deflection": {0: 1.0},
            "slope": {1: 1.0},
            "moment": {2: -EI},
            "shear": {3: -EI},
            "velocity": {1: -V},
            "acceleration": {2: V**2},
            "foundation_pressure": {0: k, 1: -c * V},
        }
        weights, derivatives = factors[quantity], [side.value, side.slope]
        for _ in range(max(weights)):
            derivatives.append(-side.rate * derivatives[-1] - side.product * derivatives[-2])
        along_x = np.where(V < 0, side.direction, -side.direction)
        value, slope = (
            np.sum(
                [weight * along_x**n * derivatives[n + order] for n, weight in weights.items()], 0
            )
            for order in (0, 1)
        )
        return value, slope
