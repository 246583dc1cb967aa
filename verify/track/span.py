"""Checks of the force that crosses a simply supported span."""

from collections.abc import Iterator
from functools import cache, partial
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import linalg, optimize

from ...problems.trains import Train
from ..convergence import Convergence
from ..findings import Check, Claim, Figure, Finding, Limit, Note, Refusal, Table
from ..models import hermite
from ..models.hermite import Array
from .refusals import lost_phase
from .sketches import span_sketch
from .travelling_axles import MODEL, Girder, drive

if TYPE_CHECKING:
    import matplotlib.figure

L, EI, MASS, AXLE = 15.0, 7.694e9, 15000.0, 170e3
SPAN = {"L": L, "EI": EI, "m": MASS}
FORCE = Train([0], [AXLE])
CRITICAL = np.pi / L * np.sqrt(EI / MASS)  # only to choose speeds by
MESHES, FINE = (10, 20, 40), 80
STEPS = (1400, 2800, 5600)


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield from _travelling_checks()
    yield from _crawling_checks()
    yield from _oscillator_checks()
    yield from _frequency_checks()
    yield from _ranges()
    yield from lost_phase("deflection", "velocity", "acceleration", "moment*", "shear*")
    yield span_sketch()
    yield Figure(
        "One axle of 170 kN on a span of 15 m and 5 Hz, with zeta = 0.01 and three modes. At a "
        "speed of cancellation it leaves the first mode at rest.",
        partial(_draw, functions),
        (7.0, 5.0),
    )
    yield from _convergence(functions)


@cache
def _girder(elements: int) -> Girder:
    return Girder(np.linspace(0, L, elements + 1), EI, MASS)


def _travelling_checks() -> Iterator[Check]:
    """The time step is halved on one fine mesh. The force leaves halfway through."""
    runs = [  # speed, damping ratio, modes, and the section's share of the span
        (70.0, 0.01, 3, 0.4),
        (CRITICAL, 0.0, 2, 0.3),
        (25.0, 0.3, 1, 0.2),
        (500.0, 0.9, 3, 0.8),
    ]
    for V, zeta, modes, share in runs:
        node, results = round(share * FINE), []
        for steps in STEPS:
            times, every = np.linspace(0, 2 * L / V, steps + 1), steps // 7
            results.append(drive(_girder(FINE), FORCE, V, zeta, modes, node, times, every))
        inputs = {"x": share * L, "t": times[::every], "V": V, "P": AXLE, **SPAN}
        for name, finest in results[-1].items():
            yield Check(
                name,
                {**inputs, "zeta": zeta, "modes": modes},
                Convergence(STEPS, [result[name] for result in results], order=2),
                tolerance=1e-5,
                reason="the fourth-order rest in the time step and in the 80 elements",
                model=MODEL,
                finite_elements=True,
                scale=np.abs(finest).max(),
            )


def _crawling_checks() -> Iterator[Check]:
    """At a crawl the modes add up to statics, in which the elements are exact at their nodes."""
    V, fronts = 1e-11, L * np.array([-0.2, 0.05, 0.33, 0.62, 0.97, 1.3])
    for node, zeta in ((0, 0.0), (3, 0.0), (7, 0.02)):
        static = _girder(10).static(FORCE, fronts, node)
        inputs = {"x": node * L / 10, "t": fronts / V, "V": V, "P": AXLE, **SPAN, "zeta": zeta}
        for name, quantity, modes, size in (
            ("deflection", "deflection", 3000, AXLE * L**3 / (48 * EI)),
            ("moment_corrected", "moment", 2, AXLE * L / 4),
            ("shear_corrected", "shear", 2, AXLE),
        ):
            yield Check(
                name,
                {**inputs, "modes": modes},
                static[quantity],
                tolerance=1e-10,
                reason="the modes left out, and what is left of the motion",
                model="Hermite elements under the force at rest",
                finite_elements=True,
                scale=size,
            )


def _by_matrix_exponential(x: float, t: float, V: float, zeta: float, modes: int) -> Array:
    """Return deflection, velocity, acceleration, moment and shear from each mode's state matrix."""
    total = np.zeros(5)
    for wavenumber in np.arange(1, modes + 1) * np.pi / L if t > 0 else ():
        omega = wavenumber**2 * np.sqrt(EI / MASS)
        ratio = wavenumber * V / omega
        # The state is the deflection, the velocity, and the sine and cosine of the force.
        system = np.array(
            [[0, 1, 0, 0], [-1, -2 * zeta, 1, 0], [0, 0, 0, ratio], [0, 0, -ratio, 0]]
        )
        state = linalg.expm(system * omega * min(t, L / V))[:, 3]
        if t > L / V:
            state = linalg.expm(system * omega * (t - L / V))[:, :2] @ state[:2]
        q, rate, acceleration = state[0], omega * state[1], omega**2 * (system @ state)[1]
        sine, cosine = np.sin(wavenumber * x), np.cos(wavenumber * x)
        bending = EI * wavenumber**2 * q
        terms = [
            q * sine,
            rate * sine,
            acceleration * sine,
            bending * sine,
            bending * wavenumber * cosine,
        ]
        total += 2 * AXLE / (MASS * L * omega**2) * np.array(terms)
    return total


def _oscillator_checks() -> Iterator[Check]:
    """Close to undamped resonance, where the elements' own frequencies are too far off."""
    cases = [
        (1, 0),
        (1 + 2e-6, 0),
        (1 - 1e-6, 2e-6),
        (1 + 3e-5, 0),
        (2, 1e-3),
        (0.2, 0.99),
        (9, 0.1),
    ]
    shares = np.array(
        [-0.5, 1e-7, 0.3, 0.95, 1.1, 2.5]
    )  # of the time that the force takes to cross
    V, zeta = (np.transpose(cases) * [[CRITICAL], [1]])[:, :, None]
    values = np.array(
        [
            [_by_matrix_exponential(4.0, share * L / speed, speed, ratio, 3) for share in shares]
            for speed, ratio in zip(V.flat, zeta.flat, strict=True)
        ]
    )
    inputs = {"x": 4.0, "t": shares * L / V, "V": V, "P": AXLE, **SPAN, "zeta": zeta, "modes": 3}
    for column, name in enumerate(("deflection", "velocity", "acceleration", "moment", "shear")):
        expected = values[..., column]
        size = np.abs(expected).max(axis=1, keepdims=True)
        yield Check(name, inputs, expected, model="the matrix exponential of each mode", scale=size)


def _cancellation(girder: Girder, mode: int, order: int) -> float:
    """Return a speed at which the work of the force on the freely swinging mode adds up to zero."""
    omega, shapes = girder.modes
    points, weights = hermite.gauss_points(girder.nodes)
    shape = weights.ravel() * (hermite.sampling(girder.nodes, points) @ shapes[:, mode - 1])

    def work(slowness: float) -> float:  # the mode is even or odd about midspan
        angle = omega[mode - 1] * slowness * (points.ravel() - L / 2)
        return float(shape @ (np.cos(angle) + np.sin(angle)))

    # From the critical speed down, where the work is large.
    slowness = np.linspace(1, 12, 200) / _critical(girder, mode)
    before = np.flatnonzero(np.diff(np.sign([work(each) for each in slowness])))[order - 1]
    return float(1 / optimize.brentq(work, slowness[before], slowness[before + 1], xtol=1e-18))


def _critical(girder: Girder, mode: int) -> float:
    """Return the speed of the mode's wave, whose wavenumber is its slope over its deflection."""
    omega, shapes = girder.modes
    shape = shapes[:, mode - 1]
    return float(omega[mode - 1] / np.sqrt(shape @ hermite.geometric(girder.nodes, MASS) @ shape))


def _frequency_checks() -> Iterator[Finding]:
    girders = [_girder(elements) for elements in MESHES]
    j, i, D = [1, 1, 2, 3], [1, 3, 2, 1], 18.0
    omega = np.array([girder.modes[0][np.subtract(j, 1)] for girder in girders])
    studies: dict[str, tuple[dict[str, Any], Any]] = {
        "omega": ({}, omega),
        "frequency": ({}, omega / (2 * np.pi)),
        "critical_speed": ({}, [[_critical(girder, mode) for mode in j] for girder in girders]),
        "resonance_speed": ({"i": i, "D": D}, D / (np.multiply(i, 2 * np.pi) / omega)),
        "cancellation_speed": (
            {"i": i},
            [
                [_cancellation(girder, *pair) for pair in zip(j, i, strict=True)]
                for girder in girders
            ],
        ),
    }
    for name, (inputs, values) in studies.items():
        yield Check(
            name,
            {"j": j, **SPAN, **inputs},
            Convergence(MESHES, list(values), order=4),
            tolerance=1e-6,
            reason="the sixth-order rest of the extrapolation",
            model="the modes of Hermite elements",
            finite_elements=True,
        )


def _ranges() -> Iterator[Finding]:
    yield Limit("x", 0, lambda given: given["L"])
    yield Limit("zeta", 0, 0.99)
    yield Limit("modes", 1, 100_000)
    late = {"t": 1e9, "V": 70.0, **SPAN, "zeta": 0.0, "modes": 3}
    for name in ("deflection", "velocity", "acceleration", "moment*", "shear*"):
        yield Refusal(name, late, "rounding has lost the phase")


def _draw(functions: ModuleType, figure: "matplotlib.figure.Figure") -> None:
    upper, lower = figure.subplots(2, sharex=True)
    t = np.linspace(0, 1, 1500)
    speeds = {"cancellation": functions.cancellation_speed(1, **SPAN), "": 90.0}
    for name, V in speeds.items():
        inputs = {"x": L / 2, "t": t, "V": V, "P": AXLE, **SPAN, "zeta": 0.01, "modes": 3}
        upper.plot(t, 1e3 * functions.deflection(**inputs), label=f"{V:.0f} m/s {name}")
        lower.plot(t, functions.acceleration(**inputs), linewidth=0.8)
    upper.set_ylabel("deflection at midspan, mm")
    lower.set(xlabel="t, s", ylabel="acceleration, m/s^2")
    upper.invert_yaxis()
    lower.invert_yaxis()
    upper.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)


def _convergence(functions: ModuleType) -> Iterator[Finding]:
    yield Note(
        "Mode j adds to the deflection as 1 / j^4, to the moment as 1 / j^2 and to the shear force "
        "as 1 / j. So with N modes `moment` is short by about P L / (pi^2 N) under the force, and "
        "`shear` misses half of its jump there however large N is. Nearly all of that is static. "
        "`moment_corrected` and `shear_corrected` take the static part from statics, and their "
        "terms fall by a further power of j, or by two once damping has stilled the high modes. "
        "Without damping the terms of the acceleration fall as 1 / j only, which is why standards "
        "name a highest frequency.",
        heading="Convergence",
    )
    V, counts = 70.0, np.array([1, 3, 10, 30, 100])
    t = np.append(np.linspace(0, 2 * L / V, 200), 0.4 * L / V * (1 - 1e-12))
    inputs = {"x": 0.4 * L, "t": t, "V": V, "P": AXLE, **SPAN, "zeta": 0.01}
    errors = {}
    for name in (
        "deflection",
        "acceleration",
        "moment",
        "moment_corrected",
        "shear",
        "shear_corrected",
    ):
        best = name if name in ("deflection", "acceleration") else f"{name.split('_')[0]}_corrected"
        converged = getattr(functions, best)(**inputs, modes=2000)
        truncated = getattr(functions, name)(**inputs, modes=counts[:, None])
        errors[name] = np.abs(truncated - converged).max(axis=1) / np.abs(converged).max()
    yield Table(
        "The largest error over the largest value, against 2,000 modes: the span above at "
        "x = 0.4 L and 70 m/s",
        ["Function", *(f"N = {count}" for count in counts)],
        [[name, *(f"{error:.1e}" for error in row)] for name, row in errors.items()],
    )
    yield Claim(
        "With 10 modes or more, the static correction cuts the errors of the moment and the shear "
        "force tenfold or more",
        all(
            (10 * errors[f"{name}_corrected"] < errors[name])[2:].all()
            for name in ("moment", "shear")
        ),
    )
