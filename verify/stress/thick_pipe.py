"""The pipe's wall as axisymmetric ring elements, elastic or ideally plastic."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq, minimize_scalar

from ..convergence import Convergence
from ..findings import Check, Figure, Finding, Limit, Published, Refusal
from ..models import sketch

if TYPE_CHECKING:
    import matplotlib.figure

Array = NDArray[np.float64]
# Elements on each side of the radius c. Trebling keeps the old midpoints, where stress is read.
MESHES = (4, 12, 36)
COMPONENTS = ("radial", "hoop", "axial", "equivalent")
DEVIATOR = np.eye(3) - 1 / 3
A, C, B, YIELD, MODULUS = 20.0, 27.0, 44.0, 700.0, 2e5
STUDY: dict[str, Any] = {
    "tolerance": 2e-6,
    "reason": "extrapolation leaves terms in (h/r)^4, with h/r up to 0.05 and then 0.017",
    "model": "axisymmetric ring elements",
    "finite_elements": True,
}
# The outer radius of a thin wall, where the thermal stresses are summed as series.
THIN = 21.0
THIN_STUDY = STUDY | {"tolerance": 1e-9, "reason": "as for the thick wall, with h/r up to 0.002"}
NODAL: dict[str, Any] = {
    "model": "axisymmetric ring elements, which are exact at their nodes here",
    "finite_elements": True,
}


@dataclass
class Wall:
    """Linear radial displacement, one axial strain, and a mean stress in each element.

    The mean stress is an unknown of its own, so that Poisson's ratio may be one half.
    """

    count: int
    c: float = C
    b: float = B
    E: ArrayLike = MODULUS
    nu: ArrayLike = 0.5
    strength: float = 1e30

    def __post_init__(self) -> None:
        self.nodes = np.interp(
            np.linspace(0, 2, 2 * self.count + 1), [0, 1, 2], [A, self.c, self.b]
        )
        self.r, width = (self.nodes[1:] + self.nodes[:-1]) / 2, np.diff(self.nodes)
        self.area, size = self.r * width, len(self.r)
        inner, outer, axial = (np.eye(size, size + 2, k) for k in (0, 1, size + 2))
        axial[:, -1] = 1
        rows = [(outer - inner) / width[:, None], (inner + outer) / (2 * self.r[:, None]), axial]
        self.strain = np.stack(rows, axis=1)
        self.state, self.plastic = np.zeros(2 * size + 2), np.zeros((size, 3))

    def load(self, p: float = 0, q: float = 0, free_strain: ArrayLike = 0) -> Array:
        """Find equilibrium by Newton's method and radial return. Return the COMPONENTS."""
        size = len(self.r)
        E, nu = (np.repeat(np.broadcast_to(value, 2), self.count) for value in (self.E, self.nu))
        force = np.zeros(size + 2)
        force[[0, -2, -1]] = p * A, -q * self.b, (p * A**2 - q * self.b**2) / 2
        volume = self.area[:, None] * self.strain.sum(axis=1)
        compliance = np.diag(self.area * 3 * (1 - 2 * nu) / E)
        shear = (E / (1 + nu))[:, None]
        for _ in range(30):
            u, mean = np.split(self.state, [size + 2])
            trial = shear * (self.strain @ u @ DEVIATOR - self.plastic)
            mises = np.sqrt(1.5) * np.linalg.norm(trial, axis=1, keepdims=True) + 1e-30
            kept = np.minimum(1, self.strength / mises)
            stress = kept * trial + mean[:, None]
            flow = np.sqrt(1.5) * trial / mises * (kept < 1)
            tangent = (shear * kept)[..., None] * (DEVIATOR - flow[:, None] * flow[..., None])
            weighted = (self.area[:, None, None] * self.strain).reshape(-1, size + 2).T
            stiffness = weighted @ (tangent @ self.strain).reshape(-1, size + 2)
            residual = np.append(
                force - weighted @ stress.ravel(),
                3 * self.area * np.asarray(free_strain) + compliance @ mean - volume @ u,
            )
            matrix = np.block([[stiffness, volume.T], [volume, -compliance]])
            step = np.linalg.solve(matrix, residual)
            self.state += step
            if np.linalg.norm(step) < 1e-11 * np.linalg.norm(self.state):
                self.plastic += (1 - kept) * trial / shear
                return np.vstack([stress.T, (kept * mises).T])
        raise ArithmeticError("the wall does not reach equilibrium")

    def stress_at(self, node: int) -> float:
        """Return the von Mises stress at a node that is elastic and incompressible."""
        hoop, axial = self.state[node] / self.nodes[node], self.state[len(self.r) + 1]
        return float(MODULUS * np.sqrt(2 / 3) * np.linalg.norm([-hoop - axial, hoop, axial]))

    def temperatures(self) -> Array:
        """Return each element's temperature, with the bore at one and the outside at zero."""
        resistance = np.diff(self.nodes) / self.r
        return np.asarray(1 - (np.cumsum(resistance) - resistance / 2) / resistance.sum())


def autofrettaged(count: int, c: float) -> tuple[Wall, float]:
    """Return a wall that has yielded out to c, and the pressure that does it."""

    def loaded(pressure: float) -> Wall:
        wall = Wall(count, c, strength=YIELD)
        wall.load(pressure)
        return wall

    pressure = brentq(lambda p: loaded(p).stress_at(count) - YIELD, 0.4 * YIELD, 0.87 * YIELD)
    return loaded(pressure), pressure


def in_service(wall: Wall, p: float) -> Array:
    # Start just inside the yield surface, so that Newton's method takes the elastic tangent.
    wall.state *= 0.99
    return wall.load(p)


def best_front(count: int, p: float, between: tuple[float, float]) -> float:
    def peak(c: float) -> float:
        wall, _ = autofrettaged(count, c)
        return float(max(in_service(wall, p)[3].max(), wall.stress_at(count)))

    return float(minimize_scalar(peak, bounds=between, options={"xatol": 1e-6}).x)


def stress_checks(
    case: str, wall: Wall, inputs: Mapping[str, float], results: list[Array], components: int
) -> Iterator[Finding]:
    """`wall` is the coarsest mesh, and `results` holds the stresses on each."""
    study = THIN_STUDY if wall.b == THIN else STUDY
    shared = [
        stresses[:, count // MESHES[0] // 2 :: count // MESHES[0]]
        for count, stresses in zip(MESHES, results, strict=True)
    ]
    for i, component in enumerate(COMPONENTS[:components]):
        values = [stresses[i] for stresses in shared]
        # Without a temperature gradient the axial stress is uniform in a layer, and every mesh
        # gives it exactly.
        exact = component == "axial" and (case in ("pressure", "clad") or inputs.get("c") == A)
        yield Check(
            f"{case}_{component}",
            {"r": wall.r, "a": A, "b": wall.b, **inputs},
            values[0] if exact else Convergence(MESHES, values, order=2),
            scale=np.abs(values[-1]).max(),
            **(STUDY | {"tolerance": 1e-12, "reason": "round-off"} if exact else study),
        )


def elastic_checks(c: float, b: float) -> Iterator[Finding]:
    for inputs in ({"p": 150.0, "q": 40.0}, {"p": 30.0, "q": 110.0}):
        walls = [Wall(count, c, b, nu=0.3) for count in MESHES]
        results = [wall.load(**inputs) for wall in walls]
        yield from stress_checks("pressure", walls[0], inputs, results, 4)
        displacements = walls[0].state[: len(walls[0].nodes)]
        yield Check(
            "pressure_displacement",
            {"r": walls[0].nodes, "a": A, "b": b, "E": MODULUS, "nu": 0.3, **inputs},
            displacements,
            scale=np.abs(displacements).max(),
            **NODAL,
        )

    walls = [Wall(count, c, b, nu=0.3) for count in MESHES]
    results = [wall.load(free_strain=1.2e-5 * 90 * wall.temperatures()) for wall in walls]
    inputs = {"dT": 90, "E": MODULUS, "nu": 0.3, "alpha": 1.2e-5}
    yield from stress_checks("thermal", walls[0], inputs, results, 3)

    walls = [Wall(count, c, b, E=(7e4, 2e5), nu=(0.35, 0.25)) for count in MESHES]
    results = [wall.load(120, free_strain=9e-4 * (wall.r < c)) for wall in walls]
    inputs = {"c": c, "p": 120, "misfit": 9e-4, "E1": 7e4, "nu1": 0.35, "E2": 2e5, "nu2": 0.25}
    yield from stress_checks("clad", walls[0], inputs, results, 3)


def unyielded_checks(c: float, b: float) -> Iterator[Finding]:
    """Up to first yield, the front stays at the bore."""
    walls = [Wall(count, c, b) for count in MESHES]
    results = [wall.load(30) for wall in walls]
    yield from stress_checks("autofrettaged", walls[0], {"c": A, "Y": YIELD, "p": 30}, results, 4)
    first_yield, pipe = 30 * YIELD / walls[0].stress_at(0), {"a": A, "b": b, "Y": YIELD}
    yield Check("autofrettage_pressure", {"c": A, **pipe}, first_yield, **NODAL)
    pressures = first_yield * np.array([0, 0.5, 0.999])
    yield Check("plastic_front", {"p_a": pressures, **pipe}, A, **NODAL)


def plastic_checks() -> Iterator[Finding]:
    walls, pressures = zip(*(autofrettaged(count, C) for count in MESHES), strict=True)
    pipe, study = {"a": A, "b": B, "Y": YIELD}, Convergence(MESHES, pressures, order=2)
    yield Check("autofrettage_pressure", {"c": C, **pipe}, study, **STUDY)
    yield Check("plastic_front", {"p_a": study.limit, **pipe}, C, **STUDY)
    overloaded: dict[str, Any] = {"r": A, "c": C, "p": 1.0001 * study.limit, **pipe}
    yield Refusal("autofrettaged_*", overloaded, "that is more than the autofrettage pressure")
    # With no pressure left, the shear at the bore is reversed.
    for p in (130, 0):
        results = [in_service(wall, p) for wall in walls]
        inputs = {"c": C, "Y": YIELD, "p": p}
        yield from stress_checks("autofrettaged", walls[0], inputs, results, 4)
    for p, between in [(230, (25, 28)), (60, (21, 22))]:
        fronts = Convergence(MESHES, [best_front(count, p, between) for count in MESHES], order=2)
        yield Check("best_front", {"p": p, **pipe}, fronts, **STUDY)


def limits() -> Iterator[Finding]:
    for radius in "rc":
        yield Limit(radius, low=lambda given: given["a"], high=lambda given: given["b"])
    no_wall: dict[str, Any] = {"r": A, "c": A, "a": A, "b": [A, 0.95 * A], "p": 0, "p_a": 0}
    yield Refusal("*", no_wall, "there is no wall")
    yield Limit("nu", low=-1, high=0.5)
    yield from (Limit(name, low=0, high=0.49) for name in ("nu1", "nu2"))
    yield from (Limit(name, low=0) for name in ("E", "E1", "E2"))

    def collapse(given: Mapping[str, Array]) -> Array:
        """The pressure that a wall holds when all of it yields, from equilibrium alone."""
        return 2 / 3**0.5 * given["Y"] * np.log(given["b"] / given["a"])

    yield Limit("p_a", low=0, high=lambda given: 0.9999 * collapse(given))
    yield Limit("p", low=0, high=collapse, functions=["best_front"])
    yield Limit("p", low=0, functions=["autofrettaged_*"])
    yield Limit(
        "b",
        low=lambda given: given["a"] * np.exp(3**0.5 / 2 * given["p"] / given["Y"]),
        functions=["best_front"],
    )
    # In this wall a front at 34 needs just over twice the pressure of first yield.
    thick = {"r": A, "a": A, "b": 80.0, "c": 34.0, "Y": YIELD, "p": 430.0}
    for function in ("autofrettaged_*", "best_front"):
        yield Refusal(function, thick, "the bore would yield in reverse on unloading")


def published(functions: ModuleType) -> Iterator[Finding]:
    a, b, p, Y = 20.0, 47.5, 275.0, 850.0
    for component, r, printed in [("hoop", a, 393.5), ("hoop", b, 118.5), ("equivalent", a, 579.0)]:
        computed = getattr(functions, f"pressure_{component}")(r, a, b, p)
        yield Published(f"275 MPa, {component} stress at {r:g} mm, MPa", printed, computed, 0.05)
    # The article does not state the difference of temperature, but the ratio is free of it.
    bore, outside = functions.thermal_hoop([a, b], a, b, 1.0, 2e5, 0.3, 1.15e-5)
    # The tolerance is what the last digits of the two printed stresses leave open.
    yield Published(
        "thermal hoop stress, bore over outside: -351.9/200.1", -1.7586, bore / outside, 7e-4
    )

    c = functions.best_front(p, a, b, Y)
    yield Published("best plastic front, mm", 26.47, c, 0.005)
    pressure = functions.autofrettage_pressure(c, a, b, Y)
    yield Published("autofrettage pressure, MPa", 613.38, pressure, 0.005)
    for component, r, printed in [("hoop", a, -116.1), ("hoop", b, 158.9), ("axial", a, -195.5)]:
        computed = getattr(functions, f"autofrettaged_{component}")(r, a, b, c, Y, p)
        yield Published(f"in service, {component} stress at {r:g} mm, MPa", printed, computed, 0.05)
    peak, quarter = functions.autofrettaged_equivalent([c, a + (b - a) / 4], a, b, c, Y, p)
    cause = "that is the value at a quarter of the wall; the peak is at the plastic front"
    yield Published("in service, peak von Mises stress, MPa", 429.9, peak, 0.05, cause)
    yield Published("in service, von Mises stress at quarter wall, MPa", 429.9, quarter, 0.05)

    clad = {"a": 425.0, "b": 495.0, "c": 432.0, "E1": 180e3, "nu1": 0.3, "E2": 195e3, "nu2": 0.3}
    heated = functions.clad_hoop(425.0, p=0.0, misfit=(17.4e-6 - 13.1e-6) * 280, **clad)
    yield Published("clad pipe, hoop stress in the cladding from 280 K, MPa", -283, heated, 0.5)
    pressed = functions.clad_hoop(432.0, p=16.0, misfit=0.0, **clad)
    yield Published("clad pipe, hoop stress in the base from 16 MPa, MPa", 105, pressed, 0.5)


def draw(figure: "matplotlib.figure.Figure", functions: ModuleType) -> None:
    a, b, p, Y = 20.0, 47.5, 275.0, 850.0
    c = functions.best_front(p, a, b, Y)
    axes = sketch.canvas(figure, 121)
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 100))
    for radius, colour in [(b, sketch.SOLID), (c, sketch.TINT), (a, "white")]:
        axes.fill(radius * circle.real, radius * circle.imag, fc=colour, ec=sketch.INK)
    for ray in circle[50:100:8]:
        sketch.arrow(axes, (11 * ray.real, 11 * ray.imag), (a * ray.real, a * ray.imag))
    sketch.label(axes, (0, -6), "$p$", sketch.LOAD)
    for radius, ray, name in [
        (a, circle[40], "$a$"),
        (c, circle[24], "$c$"),
        (b, circle[8], "$b$"),
    ]:
        sketch.dimension(axes, (0, 0), (radius * ray.real, radius * ray.imag), name)

    axes = figure.add_subplot(122, xlabel="radius r, mm", ylabel="von Mises stress, MPa")
    r = np.linspace(a, b, 300)
    axes.plot(r, functions.pressure_equivalent(r, a, b, p), label="as made")
    axes.plot(r, functions.autofrettaged_equivalent(r, a, b, c, Y, p), label="autofrettaged")
    axes.legend()


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Figure(
        "The radius c is the plastic front, or the interface of a clad pipe. On the right, a "
        "pipe with a yield stress of 850 MPa carries 275 MPa.",
        lambda figure: draw(figure, functions),
        size=(7.0, 3.0),
        lead=True,
    )
    for c, b in [(C, B), (20.4, THIN)]:
        yield from elastic_checks(c, b)
        yield from unyielded_checks(c, b)
    yield from plastic_checks()
    yield from limits()
    yield from published(functions)
