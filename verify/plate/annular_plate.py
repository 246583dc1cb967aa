"""The annular plate against ring elements, and a validation case of Code_Aster."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from types import ModuleType

import numpy as np

from ..findings import Figure, Finding, Limit, Published, Refusal, Rounding
from . import round_checks
from .counting import trial_branches
from .decks import round_deck
from .round_checks import LOAD
from .sketches import draw_section

_SHAPES = ((0.3, 2.0, 0.3), (0.6, 1.0, 0.15))  # a, b and ν


def verify(functions: ModuleType) -> Iterator[Finding]:
    drawn = {"a": 0.5, "b": 2.0, "c": 1.0} | round_checks.EXAMPLE
    points = [drawn | {"r": r} for r in (1.0, 0.5, 2.0)]
    yield Figure(
        "The plate free_clamped, cut through its axis.",
        partial(draw_section, True),
        (5, 2.2),
        lead=True,
        points=points,
    )
    for (a, b, nu), edges in product(_SHAPES, map("".join, product("csf", repeat=2))):
        radii, r = {"a": a, "b": b}, round_checks.nodes(a, b, 8)
        yield round_checks.frequencies(edges, (a, b), nu, radii)
        if edges != "ff":
            check = partial(round_checks.statics, edges, (a, b), nu)
            yield from check("uniform", 0, radii | {"q": LOAD}, r)
            yield from check("ring", r[3], radii | {"P": LOAD, "c": r[3]}, r)
            for kind, name, radius in zip(edges, ("inner", "outer"), (a, b), strict=True):
                if kind == "f":
                    yield from check("ring", radius, radii | {"P": LOAD, "c": radius}, r)
                if kind != "c":
                    yield from check(f"{name}_moment", radius, radii | {"M": LOAD}, r)
    yield round_deck("deflection_free_clamped_uniform", 0.2, 0.8, {"a": 0.2, "b": 0.8})
    yield round_deck("deflection_clamped_free_uniform", 0.8, 0.3, {"a": 0.3, "b": 0.8})
    for name in "rc":
        yield Limit(name, low=lambda at: at["a"], high=lambda at: at["b"])
    yield Refusal("*", {"r": 1, "c": 1, "a": [1, 2], "b": 1}, "the hole is as large as the plate")
    yield Rounding("frequency_*", 1e-9, "the determinant of a narrow ring cancels", points=1)
    yield Rounding("*", 1e-10, "the moments of a narrow ring cancel", points=4)
    yield from trial_branches("frequency_*")
    yield from _code_aster(functions)


def _code_aster(functions: ModuleType) -> Iterator[Published]:
    """SDLS04: steel of 1 mm, clamped at 0.1 m and free at 0.2 m."""
    plate = {"a": 0.1, "b": 0.2, "D": 2e11 * 1e-9 / (12 * 0.91), "nu": 0.3, "mass": 7.8}
    for k, printed in enumerate((79.26, 81.09, 89.63, 112.79)):
        hertz = functions.frequency_clamped_free(1, k, **plate) / (2 * np.pi)
        cause = "the published figure is less exact; ring elements agree with the root"
        yield Published(f"Code_Aster SDLS04, {k} diameters, Hz", printed, hertz, 5e-3, cause)
