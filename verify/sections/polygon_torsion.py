"""Prandtl's membrane and the conformal radii by plane finite elements."""

from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
import skfem
from skfem.models import laplace, unit_load

from ..convergence import Convergence
from ..findings import Check, Figure, Finding, Limit, Published, Table, Waiver
from ..models import sketch
from ..printed import rounded_or_cut

if TYPE_CHECKING:
    import matplotlib.figure

MESHES = (16, 32, 64)
SIDES = np.array([3, 4, 5, 6, 7, 8, 12, 24, 100])
RECTANGLES = np.array([(1.0, 1.0), (0.3, 0.45), (2.0, 0.5)])

# Sides: J/A^2, form factor, conformal ratio and the two fits, from the article's tables.
PRINTED = {
    3: (0.1155, "10.392", "0.7748", "0.1156", "0.1155"),
    4: (0.1406, "8", "0.9139", "0.1403", "0.1412"),
    6: (0.1533, "6.9282", "0.9762", "0.1521", "0.1540"),
    8: (0.1568, "6.6274", "0.9903", "0.1554", "0.1571"),
}


def twist(mesh: Any, midside: sketch.Point, spacing: float) -> tuple[float, float]:
    """Return J, and the stress per unit torque from the reaction of the node at `midside`."""
    basis = skfem.Basis(mesh, mesh.elem())
    stiffness, load = laplace.assemble(basis), 2 * unit_load.assemble(basis)
    height = skfem.solve(*skfem.condense(stiffness, load, D=basis.get_dofs()))
    node = np.argmin(np.linalg.norm(mesh.p.T - midside, axis=1))
    constant = load @ height
    return constant, (load - stiffness @ height)[node] / spacing / constant


def triangle(corners: list[sketch.Point], divisions: int) -> Any:
    mesh = skfem.MeshTri(np.array(corners).T, np.array([[0], [1], [2]]))
    return mesh.refined(int(np.log2(divisions)))


def twist_triangle(a: float, divisions: int) -> tuple[float, float]:
    mesh = triangle([(0, 0), (a, 0), (a / 2, a * np.sqrt(0.75))], divisions)
    return twist(mesh, (a / 2, 0), a / divisions)


def twist_rectangle(a: float, b: float, divisions: int) -> tuple[float, float]:
    grid = np.linspace(0, 1, divisions + 1)
    mesh = skfem.MeshQuad.init_tensor(max(a, b) * grid, min(a, b) * grid)
    return twist(mesh, (max(a, b) / 2, 0), max(a, b) / divisions)


def sum_along_rectangle(a: float, b: float) -> tuple[float, float]:
    """Return J and the stress per unit torque, to digits that no mesh reaches."""
    long, short, k = max(a, b), min(a, b), np.arange(1.0, 100_000, 2)
    saturation = np.tanh(k * np.pi * short / (2 * long))
    constant = long**3 * short / 3 - 64 * long**4 / np.pi**5 * np.sum(saturation / k**5)
    slopes = 8 * long / np.pi**2 * (-1) ** (k // 2) * saturation / k**2
    # The terms alternate, so the sum lies midway between the last two partial sums.
    return constant, (slopes.sum() - slopes[-1] / 2) / constant


def twist_polygon(n: int, divisions: int) -> float:
    """Return J/A^2 from the wedge between two neighbouring lines of symmetry."""
    half_side = np.tan(np.pi / n)
    mesh = triangle([(0, 0), (1, 0), (1, half_side)], divisions)
    basis = skfem.Basis(mesh, skfem.ElementTriP2())
    load = 2 * unit_load.assemble(basis)
    outline = basis.get_dofs(lambda point: np.isclose(point[0], 1))
    height = skfem.solve(*skfem.condense(laplace.assemble(basis), load, D=outline))
    return float(2 * n * (load @ height) / (n * half_side) ** 2)


def conformal_radius(n: int, divisions: int, outward: int) -> float:
    """Extend log r harmonically from the outline: its far value is the log of the radius.

    In the coordinates (log r, angle) the wedge inside or outside the polygon is a strip. The
    mesh is graded towards the corner, where the solution is singular.
    """
    grid = np.linspace(0, 1, divisions + 1)
    square = skfem.MeshQuad.init_tensor(grid, grid)
    depth, angle = 9 / n * square.p[0] ** 3, np.pi / n * (1 - square.p[1] ** 3)
    log_r = outward * depth - np.log(np.cos(angle))
    basis = skfem.Basis(skfem.MeshQuad(np.array([log_r, angle]), square.t), skfem.ElementQuad1())
    outline = np.flatnonzero(depth == 0)
    potential = skfem.solve(*skfem.condense(laplace.assemble(basis), x=log_r, D=outline))
    far = square.p[0] == 1
    return float(np.exp(-np.trapezoid(potential[far], angle[far]) * n / np.pi))


def contour_integral(n: int) -> float:
    """Sum length over distance from the centre, for the sides of a polygon."""
    corners = np.exp(2j * np.pi * np.arange(n + 1) / n)
    sides = np.diff(corners)
    return float(np.sum(np.abs(sides) / (corners[1:].conj() * sides / np.abs(sides)).imag))


def exact_sections() -> Iterator[Finding]:
    a, b = RECTANGLES.T
    shapes: dict[str, tuple[dict[str, Any], Any]] = {
        "triangle": ({"a": 0.7}, [twist_triangle(0.7, k) for k in MESHES]),
        "rectangle": (
            {"a": a, "b": b},
            [np.transpose([twist_rectangle(a, b, k) for a, b in RECTANGLES]) for k in MESHES],
        ),
    }
    for shape, (sides, results) in shapes.items():
        constants, stresses = np.swapaxes(results, 0, 1)
        for name, inputs, values in [
            ("constant", sides, constants),
            ("stress", {"T": 3.0, **sides}, 3.0 * stresses),
        ]:
            yield Check(
                f"{shape}_{name}",
                inputs,
                Convergence(MESHES, list(values), order=2),
                tolerance=3e-5,
                reason="extrapolation leaves terms in (1/32)^4, with factors up to 30",
                model="Prandtl's equation on linear elements",
                finite_elements=True,
            )
    constants, stresses = np.transpose([sum_along_rectangle(a, b) for a, b in RECTANGLES])
    model = "a Fourier series along the long side, where the formula's runs along the short one"
    yield Check("rectangle_constant", {"a": a, "b": b}, constants, model=model)
    yield Check("rectangle_stress", {"T": 3.0, "a": a, "b": b}, 3.0 * stresses, model=model)


def shape_measures() -> Iterator[Finding]:
    yield Check(
        "form_factor",
        {"n": SIDES},
        [contour_integral(n) for n in SIDES],
        model="the contour integral, side by side",
    )
    sides = [3, 4, 6, 8]
    ratios = [
        [conformal_radius(n, k, -1) / conformal_radius(n, k, 1) for n in sides] for k in MESHES
    ]
    yield Check(
        "conformal_ratio",
        {"n": sides},
        Convergence(MESHES, ratios, order=2),
        tolerance=3e-5,
        reason="extrapolation on a graded mesh leaves terms in about (1/32)^3",
        model="Green's functions inside and outside the polygon, on bilinear elements",
        finite_elements=True,
    )


def measured_fits(functions: ModuleType, reduced: dict[int, float]) -> Iterator[Finding]:
    measured = np.array(list(reduced.values()))
    errors = []
    for name, error in [("form", 0.009), ("radii", 0.006)]:
        function = f"approximate_constant_by_{name}"
        yield Check(
            function,
            {"n": SIDES, "A": 2.0},
            4 * measured,
            tolerance=error,
            reason="the stated error of the fit",
            model="Prandtl's equation on quadratic triangles, extrapolated",
            finite_elements=True,
        )
        errors.append(100 * (getattr(functions, function)(SIDES, 1.0) / measured - 1))
    cause = "the article does not try the pentagon"
    yield Published("greatest error of the fit by radii, %", 0.46, errors[1].max(), 0.005, cause)
    yield Table(
        "J/A^2 of regular polygons by finite elements, and the error of each fit. "
        "A circle has 0.159155.",
        ["sides", "J/A^2", "by form factor, %", "by conformal radii, %"],
        [
            [str(n), f"{reduced[n]:.6f}", f"{by_form:+.2f}", f"{by_radii:+.2f}"]
            for n, by_form, by_radii in zip(SIDES, *errors, strict=True)
        ],
    )


def published(functions: ModuleType, reduced: dict[int, float]) -> Iterator[Finding]:
    exact = {
        3: functions.triangle_constant(1.0) * 16 / 3,
        4: functions.rectangle_constant(1.0, 1.0),
    }
    for n, (constant, form, ratio, by_form, by_radii) in PRINTED.items():
        if n in exact:
            yield Published(f"J/A^2, {n} sides", constant, exact[n], 5e-5)
        else:
            cause = "quoted from a handbook whose coefficients have only three digits"
            label = f"J/A^2, {n} sides, by finite elements"
            yield Published(label, constant, reduced[n], 5e-5, cause)
        yield rounded_or_cut(f"form factor, {n} sides", form, functions.form_factor(n))
        yield rounded_or_cut(f"conformal ratio, {n} sides", ratio, functions.conformal_ratio(n))
        for name, digits in [("form", by_form), ("radii", by_radii)]:
            fit = getattr(functions, f"approximate_constant_by_{name}")
            yield rounded_or_cut(f"fit by {name}, {n} sides", digits, fit(n, 1.0))
    for n, printed in [(6, 0.108), (8, 0.115)]:
        area = n * np.tan(np.pi / n) / 4
        yield Published(
            f"J/b^4, {n} sides, b across the flats, by finite elements",
            printed,
            reduced[n] * area**2,
            5e-4,
            "the table swaps the hexagon and the octagon",
        )


def draw(figure: "matplotlib.figure.Figure") -> None:
    outlines = {
        "triangle": 1j * np.exp(2j * np.pi * np.arange(3) / 3) * 1.15 - 0.28j,
        "rectangle": np.array([-1 - 0.6j, 1 - 0.6j, 1 + 0.6j, -1 + 0.6j]),
        "n sides, area A": np.exp(2j * np.pi * np.arange(6) / 6),
    }
    for panel, (title, corners) in enumerate(outlines.items(), start=131):
        axes = sketch.canvas(figure, panel, title)
        axes.set(xlim=(-1.4, 1.4), ylim=(-1.25, 1.1))
        axes.fill(corners.real, corners.imag, fc=sketch.SOLID, ec=sketch.INK)
        turn = corners.mean() + 0.35 * np.exp(1j * np.linspace(-1, 3.6))
        axes.plot(turn.real[:-3], turn.imag[:-3], color=sketch.LOAD)
        sketch.arrow(axes, (turn[-7].real, turn[-7].imag), (turn[-1].real, turn[-1].imag))
        sketch.label(axes, (0, corners.mean().imag), "$T$", sketch.LOAD)
        if len(corners) < 5:
            sketch.dimension(axes, (-1, -1.05), (1, -1.05), "$a$")
        if len(corners) == 4:
            sketch.dimension(axes, (1.2, -0.6), (1.2, 0.6), "$b$")


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Figure("Solid sections under a torque T.", draw, size=(7.0, 2.4), lead=True)
    yield from exact_sections()
    yield from shape_measures()
    # Corners of angle pi (n - 2)/n limit the order of quadratic elements.
    reduced = {
        n: float(
            Convergence(
                MESHES, [twist_polygon(n, k) for k in MESHES], order=min(4, 2 * n / (n - 2))
            ).limit
        )
        for n in SIDES.tolist()
    }
    yield Waiver(
        "The meshes against which the two fits are measured are extrapolated at the order that "
        "each polygon's corners allow. That order is not tested, since the fits are far coarser."
    )
    yield Limit("n", low=3)
    yield from (Limit(name, low=0) for name in "abA")
    yield from measured_fits(functions, reduced)
    yield from published(functions, reduced)
