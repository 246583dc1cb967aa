"""The balance of a slab, integrated numerically along the strip."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import fixed_quad, solve_ivp
from scipy.optimize import brentq

from ..findings import Check, Claim, Figure, Finding, Limit, Note, Published, Refusal
from ..models import sketch

if TYPE_CHECKING:
    import matplotlib.figure

Array = NDArray[np.float64]
MARCH: dict[str, Any] = {
    "model": "a Runge-Kutta integration of the same slab balance",
    "tolerance": 1e-10,
    "reason": "steps are held to 1e-13, and their errors grow with the friction hill",
}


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

    def thickness(self, x: ArrayLike) -> Array:
        """`x` is the fraction of the contact's length, from the exit."""
        return np.asarray(self.h1 + (self.h0 - self.h1) * np.asarray(x, dtype=float))

    def zone(self, start: int, tension: float, drag: int) -> Callable[[ArrayLike], Array]:
        """Return the pressure along the contact, from a tension at the end x = `start`.

        The thrust in the strip grows by the rolls' pressure, and by their friction, which acts
        in the direction `drag` of x. Yield makes the pressure K more than the thrust's stress.
        """
        push = self.h0 - self.h1 + 2 * drag * self.mu * self.length
        thrust = solve_ivp(
            lambda x, thrust: push * (self.K + thrust / self.thickness(x)),
            (start, 1 - start),
            [-tension * self.thickness(start)],
            "DOP853",
            dense_output=True,
            rtol=1e-13,
            atol=1e-15 * self.K * self.h1,
        ).sol
        return lambda x: self.K + thrust(x)[0] / self.thickness(x)

    def solve(self) -> dict[str, Any]:
        """Join the two zones where their pressures meet."""
        exit_, entry = self.zone(0, self.front, 1), self.zone(1, self.back, -1)
        neutral = brentq(lambda x: exit_(x) - entry(x), 0, 1, xtol=1e-15)

        def pressure(x: Array) -> Array:
            return np.where(x < neutral, exit_(x), entry(x))

        def mean(power: int) -> float:
            """Average over a distance s along which the thickness grows as s**power."""
            peak = neutral ** (1 / power)
            sides = [fixed_quad(lambda s: pressure(s**power), peak, end, n=30) for end in (0, 1)]
            return float(sides[1][0] - sides[0][0])

        return {
            "pressure": pressure(STATIONS),
            "neutral_thickness": self.thickness(neutral),
            "neutral_pressure": exit_(neutral),
            "mean_pressure_on_chord": mean(1),
            "mean_pressure_on_arc": mean(2),
        }


STATIONS = np.array([0, 0.1, 0.7, 1])
# The article raises the flow stress by 1.2 between the rolls, but not in the end conditions.
ARTICLE = Pass(5.0, 4.0, 150.0, 0.15, K=1.2, back=0.2, front=0.2)
SLIPPERY = Pass(1.1, 1.0, 10.0, 0.0051, K=1.0, front=0.095)
PASSES = [
    ARTICLE,
    SLIPPERY,
    Pass(2.0, 1.3, 200.0, 0.08, K=600.0),
    Pass(1.0, 0.85, 90.0, 0.05, K=450.0, back=90.0, front=40.0),
    Pass(3.0, 2.0, 100.0, 0.05, K=300.0, front=90.0),
    Pass(1.0, 0.99, 100.0, 0.09, K=500.0),  # a skin pass
    Pass(0.1, 0.05, 300.0, 0.1, K=100.0, back=50.0),  # a foil, with a tall friction hill
    Pass(2.5, 1.0, 8.0, 0.045, K=200.0, front=180.0),  # small rolls, and almost drawing
    Pass(1.0, 0.95, 500.0, 0.2, K=400.0, back=372.0, front=372.0),  # tensions close to yield
]


def checks(passes: list[Pass]) -> Iterator[Finding]:
    inputs = {name: [getattr(one, name) for one in passes] for name in asdict(ARTICLE)}
    results = [one.solve() for one in passes]
    h = np.transpose([np.minimum(one.thickness(STATIONS), one.h0) for one in passes])
    for name in results[0]:
        expected = np.transpose([result[name] for result in results])
        yield Check(name, {"h": h, **inputs} if name == "pressure" else inputs, expected, **MARCH)


def checks_and_limits() -> Iterator[Finding]:
    # With these front tensions one zone fills the whole contact.
    least = SLIPPERY.K - float(SLIPPERY.zone(1, SLIPPERY.back, -1)(0))
    most = SLIPPERY.K - float(SLIPPERY.zone(1, SLIPPERY.back, 1)(0))
    barely_possible = [replace(SLIPPERY, front=front) for front in (1.0001 * least, 0.9999 * most)]
    yield from checks([*PASSES, *barely_possible])
    for impossible, reason in [
        (replace(SLIPPERY, front=0.9999 * least), "the rolls skid"),
        (replace(SLIPPERY, front=1.0001 * most), "the strip outruns the rolls everywhere"),
        (replace(SLIPPERY, mu=0.00499), "friction is below 1/20 of the bite angle"),
        (Pass(0.1, 0.05, 300.0, 0.28, K=1.0), "the pressure would grow by more than exp(30)"),
        (replace(PASSES[-1], back=PASSES[-1].K), "the back tension alone yields the strip"),
    ]:
        yield Refusal("*", {"h": impossible.h1, **asdict(impossible)}, reason)
    yield Limit("h", low=lambda given: given["h1"], high=lambda given: given["h0"])
    yield Limit("h1", high=lambda given: given["h0"])
    yield Limit("R", low=lambda given: 4 * (given["h0"] - given["h1"]))
    yield Limit("front", low=0, high=lambda given: given["K"])
    yield from (Limit(name, low=0) for name in ("back", "K"))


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
    pulled = {**example, "back": 0.5}
    for case, inputs, printed in [("", example, 4.337), (", xi0 = 0.7", pulled, 4.088)]:
        thickness = functions.neutral_thickness(**inputs)
        ratio = round(5 / thickness, 3)
        cause = f"the article divides 5 mm by a ratio that it has rounded to {ratio}"
        yield Published(f"neutral thickness{case}, mm", printed, thickness, 5e-4, cause)
        yield Claim(
            f"5 mm over {ratio} gives the printed {printed}.", round(5 / ratio, 3) == printed
        )
    yield Published("neutral pressure", 1.461, functions.neutral_pressure(**example), 5e-4)
    for layout in ("arc", "chord"):
        yield Published(
            f"mean pressure, on the {layout}",
            1.231,
            getattr(functions, f"mean_pressure_on_{layout}")(**example),
            5e-4,
            "the article averages the ends and the peak, where this is the integral",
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
    yield from checks_and_limits()
    yield from published(functions)
