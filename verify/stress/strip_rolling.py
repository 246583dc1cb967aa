"""The slab equation on linear elements along the strip."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.optimize import brentq

from ..convergence import Convergence
from ..findings import Check, Figure, Finding, Note, Published
from ..models import sketch

if TYPE_CHECKING:
    import matplotlib.figure

Array = NDArray[np.float64]
MESHES = (32, 64, 128)


@dataclass(frozen=True)
class Pass:
    h0: float
    h1: float
    R: float
    mu: float
    K: float
    back: float = 0
    front: float = 0

    @property
    def length(self) -> float:
        return float(np.sqrt(self.R * (self.h0 - self.h1)))

    def thickness(self, x: Array) -> Array:
        return self.h1 + (self.h0 - self.h1) * x / self.length

    def zone(self, x: Array, tension: float) -> Array:
        """Return the pressure at nodes x, measured from the exit, that start at a zone's end.

        Each element balances the thrust on its two faces against the rolls' pressure and their
        friction, which pushes into the zone. Yield makes the pressure K more than the thrust.
        """
        h = self.thickness(x)
        contact = (np.diff(h) + 2 * self.mu * np.abs(np.diff(x))) / 2
        matrix = np.diag(h - np.append(0, contact)) - np.diag(h[:-1] + contact, -1)
        load = np.append(-tension * h[0], 2 * self.K * contact)
        return np.asarray(self.K + solve_triangular(matrix, load, lower=True))

    def solve(self, elements: int) -> dict[str, float]:
        """Mesh each zone up to the neutral section, placed so that the pressures meet."""
        # Nodes crowd towards the exit, where the thickness on the arc changes the most slowly.
        grid = np.linspace(0, 1, elements + 1)

        def zones(neutral: float) -> tuple[Array, Array]:
            exit_, entry = neutral * grid**2, self.length + (neutral - self.length) * grid
            pressures = self.zone(exit_, self.front), self.zone(entry, self.back)[::-1]
            return np.append(exit_, entry[::-1]), np.append(*pressures)

        def jump(neutral: float) -> float:
            return float(np.diff(zones(neutral)[1])[elements])

        x, p = zones(brentq(jump, 0, self.length, xtol=1e-15))
        return {
            "neutral_thickness": self.thickness(x)[elements],
            "neutral_pressure": p[elements],
            "mean_pressure_on_chord": float(np.trapezoid(p, x / self.length)),
            "mean_pressure_on_arc": float(np.trapezoid(p, np.sqrt(x / self.length))),
        }


# The article raises the flow stress by 1.2 between the rolls, but not in the end conditions.
ARTICLE = Pass(5.0, 4.0, 150.0, 0.15, K=1.2, back=0.2, front=0.2)
PASSES = [
    ARTICLE,
    Pass(2.0, 1.3, 200.0, 0.08, K=600.0),
    Pass(1.0, 0.85, 90.0, 0.05, K=450.0, back=90.0, front=40.0),
    Pass(3.0, 2.0, 100.0, 0.05, K=300.0, front=90.0),
]


def checks() -> Iterator[Finding]:
    inputs = {name: [getattr(one, name) for one in PASSES] for name in asdict(ARTICLE)}
    results = [[one.solve(elements) for one in PASSES] for elements in MESHES]

    def check(name: str, inputs: dict[str, list[float]], values: list[list[float]]) -> Check:
        return Check(
            name,
            inputs,
            Convergence(MESHES, values, order=2),
            tolerance=1e-7,
            reason="extrapolation leaves terms in (1/64)^4",
            model="linear elements for the slab equation",
        )

    for name in results[0][0]:
        yield check(name, inputs, [[result[name] for result in mesh] for mesh in results])

    # One point in the exit zone and one in the entry zone.
    one = PASSES[1]
    spans = [(0, 0.1 * one.length, one.front), (one.length, 0.7 * one.length, one.back)]
    values = [[one.zone(np.linspace(a, b, n + 1), t)[-1] for a, b, t in spans] for n in MESHES]
    h = one.thickness(np.array([end for _, end, _ in spans]))
    yield check("pressure", {"h": list(h), **asdict(one)}, values)


def published(functions: ModuleType) -> Iterator[Finding]:
    example = asdict(ARTICLE)
    free = functions.neutral_pressure(**{**example, "K": 1.0, "back": 0.0, "front": 0.0})
    yield Note(
        "The article rolls 5 mm down to 4 mm, with R = 150 mm and mu = 0.15. It hardens the flow "
        "stress by a factor of 1.2 in the slab equation but not at the ends, where it sets the "
        "pressure to xi times the unhardened value. In units of that value this is K = 1.2 with "
        "tensions of 1.2 - xi, so its case without tension is back = front = 0.2 here. A strip "
        f"truly free of tension has a neutral pressure of {free:.3f} K.",
        "The article's example",
    )
    # The article divides 5 mm by a ratio that it has rounded to 1.153.
    yield Published("neutral thickness, mm", 4.337, functions.neutral_thickness(**example), 2e-3)
    yield Published("neutral pressure", 1.461, functions.neutral_pressure(**example), 5e-4)
    for layout in ("arc", "chord"):
        yield Published(
            f"mean pressure, on the {layout}",
            1.231,
            getattr(functions, f"mean_pressure_on_{layout}")(**example),
            5e-4,
            "the article averages the ends and the peak, where this is the integral",
        )
    pulled = {**example, "back": 0.5}
    yield Published(
        "neutral thickness, xi0 = 0.7, mm", 4.088, functions.neutral_thickness(**pulled), 1e-3
    )
    yield Published("neutral pressure, xi0 = 0.7", 1.11, functions.neutral_pressure(**pulled), 5e-3)


def draw(figure: "matplotlib.figure.Figure", functions: ModuleType) -> None:
    axes = sketch.canvas(figure, 121)
    x = np.linspace(-2.6, 2.0)
    roll = 4.5 - np.sqrt(16 - x**2)
    strip = np.where(x < 0, np.minimum(roll, 1.0), 0.5)
    axes.fill_between(
        [-3.8, *x, 2.4], [-1, *-strip, -0.5], [1, *strip, 0.5], fc=sketch.TINT, ec=sketch.ACCENT
    )
    for side in (1, -1):
        axes.fill_between(x, side * roll, side * 2, fc=sketch.SOLID)
        axes.plot(x, side * roll, color=sketch.INK)
    sketch.label(axes, (0, 1.4), "roll, radius $R$")
    sketch.dimension(axes, (-3.2, -1), (-3.2, 1), "$h_0$")
    sketch.label(axes, (1.8, 0), "$h_1$")
    sketch.arrow(axes, (-3.8, 0), (-4.8, 0))
    sketch.arrow(axes, (2.4, 0), (3.4, 0))
    sketch.label(axes, (-4.5, 0.4), "back", sketch.LOAD)
    sketch.label(axes, (3.1, 0.4), "front", sketch.LOAD)

    axes = figure.add_subplot(122, xlabel="thickness h, mm", ylabel="pressure over K")
    h = np.linspace(5, 4, 300)
    for back, front in [(0.0, 0.0), (0.3, 0.0), (0.0, 0.3)]:
        pressure = functions.pressure(h, 5.0, 4.0, 150.0, 0.15, 1.0, back, front)
        axes.plot(h, pressure, label=f"{back:g}, {front:g}")
    axes.invert_xaxis()
    axes.legend(title="back, front over K", fontsize="small", title_fontsize="small")


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Figure(
        "The strip moves to the right. The pressure peaks at the neutral section; here "
        "R = 150 mm and mu = 0.15.",
        lambda figure: draw(figure, functions),
        size=(7.5, 3.0),
        lead=True,
    )
    yield from checks()
    yield from published(functions)
