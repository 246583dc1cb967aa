"""The whole strut as an eigenproblem of Hermite beam elements."""

from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.linalg import eigh
from scipy.optimize import minimize

from ..convergence import Convergence
from ..findings import Check, Claim, Figure, Finding, Limit, Published, Table
from ..models import hermite, sketch

if TYPE_CHECKING:
    import matplotlib.figure

MESHES = (4, 8, 16)
# In the last three, one piece does nearly all the bending, which tries the root's bracket.
ALPHA, BETA = np.transpose(
    [
        *[(0.155, 0.362), (0.05, 0.02), (0.3, 0.25), (0.45, 0.7), (0.25, 6.0)],
        *[(0.1, 9.0), (0.4, 30.0), (0.2, 0.005)],
    ]
)

# The article's tables: beta across the top, alpha down the side.
LOAD_FACTORS = """
       -       1     0.9     0.8     0.7     0.6     0.5     0.4    0.35     0.3    0.25
     0.1   9.872   9.853   9.834   9.816   9.784   9.741   9.672   9.629   9.560   9.468
    0.15   9.872   9.822   9.766   9.691   9.585   9.443   9.236   9.084   8.886   8.608
   0.175   9.872   9.797   9.703   9.591   9.437   9.223   8.904   8.679   8.393   8.003
     0.2   9.872   9.766   9.629   9.462   9.242   8.946   8.509   8.214   7.840   7.350
    0.25   9.872   9.672   9.437   9.139   8.762   8.271   7.607   7.182   6.677   6.061
     0.3   9.872   9.548   9.175   8.726   8.185   7.513   6.677   6.175   5.607   4.960
    0.35   9.872   9.400   8.880   8.271   7.579   6.770   5.823   5.295   4.718   4.088
     0.4   9.872   9.236   8.550   7.801   6.980   6.081   5.090   4.558   4.000   3.411
    0.45   9.872   9.060   8.220   7.344   6.426   5.466   4.465   3.952   3.423   2.883
"""
VOLUMES = """
       -       1     0.9     0.8     0.7     0.6     0.5     0.4    0.35     0.3    0.25
     0.1   10.13    9.95    9.76    9.58    9.40    9.24    9.10    9.04    9.00    8.98
    0.15   10.13    9.88    9.63    9.39    9.18    9.00    8.88    8.86    8.89    9.00
   0.175   10.13    9.85    9.58    9.33    9.11    8.94    8.87    8.90    9.00    9.22
     0.2   10.13    9.83    9.55    9.30    9.09    8.94    8.93    9.01    9.18    9.52
    0.25   10.13    9.82    9.54    9.30    9.13    9.07    9.20    9.40    9.73   10.31
     0.3   10.13    9.84    9.59    9.40    9.28    9.32    9.59    9.88   10.34   11.09
    0.35   10.13    9.89    9.68    9.55    9.50    9.60    9.96   10.29   10.81   11.62
     0.4   10.13    9.96    9.82    9.74    9.74    9.87   10.22   10.53   11.00   11.73
    0.45   10.13   10.04    9.98    9.94    9.96   10.06   10.30   10.50   10.81   11.27
"""
VOLUMES_NEAR_OPTIMUM = """
       -   0.356   0.358   0.360   0.362   0.364   0.366   0.368
   0.153 8.86011 8.86004 8.86004 8.86012 8.86027 8.86049 8.86078
   0.154 8.86015 8.86001 8.85995 8.85996 8.86004 8.86019 8.86042
   0.155 8.86033 8.86011 8.85998 8.85992 8.85993 8.86002 8.86018
   0.156 8.86063 8.86035 8.86014 8.86001 8.85995 8.85997 8.86007
"""


def buckling_load(alpha: float, beta: float, divisions: int) -> float:
    """Return P l^2/EI. Both halves are meshed, so that no symmetry is assumed."""
    nodes = np.interp(np.linspace(0, 3, 3 * divisions + 1), range(4), [0, alpha, 1 - alpha, 1])
    free = np.delete(np.arange(2 * len(nodes)), [0, -2])
    bending, geometric = (
        matrix.toarray()[np.ix_(free, free)]
        for matrix in (
            hermite.bending(nodes, np.repeat([beta, 1, beta], divisions)),
            hermite.geometric(nodes),
        )
    )
    return float(1 / eigh(geometric, bending, eigvals_only=True)[-1])


def checks() -> Iterator[Finding]:
    loads = np.array([np.vectorize(buckling_load)(ALPHA, BETA, n) for n in MESHES])
    uniform = np.array([[buckling_load(1 / 3, 1, n)] for n in MESHES])
    volumes = np.array([ALPHA, 1 - 2 * ALPHA, ALPHA]) * [BETA, BETA**0, BETA]
    study: dict[str, Any] = {
        "tolerance": 1e-7,
        "reason": "extrapolation leaves terms in (k h)^6/10000, with k h up to 0.4",
        "model": "Hermite beam elements with geometric stiffness",
        "finite_elements": True,
    }
    shape = {"alpha": ALPHA, "beta": BETA}
    scaled = Convergence(MESHES, list(loads * 6e6 / 8.0**2), order=4)
    yield Check("critical_load", {**shape, "l": 8.0, "EI": 6e6}, scaled, **study)
    ratios = Convergence(MESHES, list(volumes.sum(axis=0) * uniform / loads), order=4)
    yield Check("volume_ratio", shape, ratios, **study)


def published(functions: ModuleType) -> Iterator[Finding]:
    def load_factor(alpha: Any, beta: Any) -> Any:
        return functions.critical_load(alpha, beta, 1.0, 1.0)

    def volume(alpha: Any, beta: Any) -> Any:
        return 100 * functions.volume_ratio(alpha, beta) / np.pi**2

    coarse_root = "the article finds k to 0.001 only, which does not fix the last digit"
    for name, text, function, tolerance, cause in [
        ("table 1, k^2", LOAD_FACTORS, load_factor, 5e-4, coarse_root),
        ("table 2, 100 V", VOLUMES, volume, 5e-3, coarse_root),
        ("table 3, 100 V", VOLUMES_NEAR_OPTIMUM, volume, 5e-6, ""),
    ]:
        table = np.genfromtxt(text.splitlines())
        alpha, beta, printed = map(
            np.ravel, np.broadcast_arrays(table[1:, :1], table[0, 1:], table[1:, 1:])
        )
        computed = function(alpha, beta)
        worst = np.argmax(np.abs(computed - printed))
        label = f"{name}, the worst of {printed.size}: alpha = {alpha[worst]}, beta = {beta[worst]}"
        yield Published(label, printed[worst], computed[worst], tolerance, cause)
        # Both quantities go with k squared, or with its inverse.
        from_root = 2 * 0.001 * computed / np.sqrt(load_factor(alpha, beta))
        if cause:
            yield Claim(
                f"An error of 0.001 in k accounts for every entry of {name}.",
                bool(np.all(np.abs(computed - printed) <= tolerance + from_root)),
            )

    options = {"xatol": 1e-8, "fatol": 1e-14}
    best = minimize(lambda shape: volume(*shape), [0.2, 0.5], method="Nelder-Mead", options=options)
    alpha, beta = best.x
    saving = 100 * (1 - functions.volume_ratio(alpha, beta))
    yield Published("alpha of the lightest strut", 0.155, alpha, 5e-4)
    yield Published("beta of the lightest strut", 0.362, beta, 5e-4)
    cause = "that is the least entry of table 3, whose grid just misses the minimum"
    yield Published("volume of the lightest strut, 100 V", 8.85992, best.fun, 5e-6, cause)
    cause = "the article divides by the lighter strut"
    yield Published("saving of the lightest strut, %", 14, saving, 0.5, cause)
    yield Table(
        "The lightest strut. The article's V is volume_ratio over pi^2.",
        ["alpha", "beta", "P l^2/EI", "saving, %"],
        [[f"{alpha:.6f}", f"{beta:.6f}", f"{load_factor(alpha, beta):.5f}", f"{saving:.2f}"]],
    )


def draw(figure: "matplotlib.figure.Figure") -> None:
    axes = sketch.canvas(figure)
    for start, end in [(0, 2), (6, 8)]:
        sketch.block(axes, (start, -0.08), (end, 0.08), sketch.TINT)
        sketch.label(axes, (start + 1, -0.35), r"$\beta\,EI$")
        sketch.dimension(axes, (start, -0.8), (end, -0.8), r"$\alpha\,l$")
    sketch.block(axes, (2, -0.15), (6, 0.15))
    sketch.label(axes, (4, -0.4), "$EI$")
    sketch.dimension(axes, (0, -1.2), (8, -1.2), "$l$")
    x = np.linspace(0, 8)
    axes.plot(x, 0.6 * np.sin(np.pi * x / 8), "--", color=sketch.ACCENT)
    for end, behind in [(0, -1), (8, 9)]:
        sketch.pin(axes, (end, 0), 0.35)
        sketch.arrow(axes, (behind, 0), (end, 0), "$P$")


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield Figure("The strut and its lowest mode.", draw, size=(7.0, 1.9), lead=True)
    yield from checks()
    yield Limit("alpha", low=0, high=0.5)  # there the two end pieces meet
    yield from (Limit(name, low=0) for name in ("beta", "l", "EI"))
    yield from published(functions)
