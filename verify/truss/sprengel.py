"""What Gavrilenko and Kirsanov print for the sprengel truss, beside the derived formulas."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from ...problems.files import catalogue_problem
from ...problems.truss.layout import Layout
from ..findings import Claim, Figure, Finding, Note, Published, PublishedFormula
from .stiffness import Array

if TYPE_CHECKING:
    import matplotlib.figure

SPAN, HALF_DEPTH = 40.0, 4.0


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield from _formulas()
    yield from _counts()
    yield Figure(
        "The paper's plot: midspan deflection against n at the span L = 40 m, with h = 4 m and "
        "the same total load P0 in each case.",
        partial(_plot, functions),
    )
    n = np.array([10**6, 10**6 + 1])
    slopes = _relative_deflection(functions, "top", n) / n
    yield Published("Slope of the asymptote, h/(2L)", HALF_DEPTH / (2 * SPAN), slopes[0], 1e-6)
    point = _relative_deflection(functions, "point", n) / n
    yield Claim(
        "Under the point load, for which the paper finds no asymptote, the slope tends to h/L for "
        "even and odd n alike. The jumps between them stay bounded.",
        bool(np.allclose(point, HALF_DEPTH / SPAN, rtol=1e-4)),  # the next term is about 12/n
    )
    yield Note(
        "The copy of the paper that was used lacks its figures. The truss here is a reconstruction "
        "from the joint coordinates in its text, and gives every formula that the paper prints."
    )


def _formulas() -> Iterator[PublishedFormula]:
    n, a, h, P, EA, k_c, k_h = sp.symbols("n a h P EA k_c k_h")
    c, s = sp.sqrt(a**2 + h**2), (-1) ** n

    def deflection(A: sp.Expr, C: sp.Expr, H: sp.Expr) -> sp.Expr:
        return P * (A * a**3 + C * c**3 / k_c + H * h**3 / k_h) / (h**2 * EA)

    A, C = (3 * s + 10 * n**2 + 9 + 20 * n**4) / 6, (3 + s + 8 * n**2) / 2
    yield PublishedFormula("Equation (1)", "deflection_top", deflection(A, C, 0) / 2)
    yield PublishedFormula("Equation (2)", "deflection_bottom", deflection(A, C, 2 * (1 - s)) / 2)
    yield PublishedFormula(
        "Equation (3)", "deflection_point", deflection(n / 3 + 2 * n**3 / 3, n, 1 - s)
    )
    k = sp.Symbol("k", integer=True, positive=True)
    chords = (
        ("top", 2 * n - 2, -a * P * (2 * n**2 + s) / (2 * h)),
        ("bottom", 2 * n, a * P * (2 * n**2 - 1 - s) / (2 * h)),
    )
    for (chord, index, force), size in product(chords, (2 * k, 2 * k + 1)):
        yield PublishedFormula(
            f"Force in the middle of the {chord} chord, for n = {size}",
            f"force_{chord}_chord_top",
            force.subs(n, size),
            at={"n": size, "i": index.subs(n, size)},
        )


def _counts() -> Iterator[Published]:
    n = 3
    layout = Layout(catalogue_problem("sprengel"), (n,))
    yield Published("Joints at n = 3, 10n - 2", 10 * n - 2, len(layout.joints), 0)
    yield Published(
        "Bars and support links at n = 3, 20n + 4",
        20 * n + 4,
        len(layout.bars) + len(layout.fixed),
        0,
        cause="A determinate truss with 10n - 2 joints has twice as many: 20n - 4.",
    )


def _relative_deflection(functions: ModuleType, case: str, n: Array) -> Array:
    """Return deflection times EA over total load and span."""
    one = np.ones(len(n))
    P = one if case == "point" else 1 / (4 * n - 1)
    deflection = getattr(functions, f"deflection_{case}")
    return np.asarray(
        deflection(n * one, SPAN / (4 * n), HALF_DEPTH * one, P, one, one, one) / SPAN
    )


def _plot(functions: ModuleType, figure: "matplotlib.figure.Figure") -> None:
    axes, n = figure.add_subplot(), np.arange(2, 21)
    for case, style in (("top", "o-"), ("bottom", "x--"), ("point", "s-")):
        axes.plot(n, _relative_deflection(functions, case, n), style, ms=4, label=f"{case} load")
    axes.plot(n, n * HALF_DEPTH / (2 * SPAN), ":", c="grey", label="slope $h/(2L)$")
    axes.set(xlabel="$n$", ylabel=r"$\Delta\,EA/(P_0 L)$", xticks=n[::2], ylim=0)
    axes.legend()
