"""The circular plate against ring elements, Morley's triangles and a verification manual."""

from collections.abc import Iterator
from functools import partial
from types import ModuleType

import numpy as np

from ..convergence import Convergence
from ..findings import Check, Figure, Finding, Limit, Published, Refusal, Rounding
from . import round_checks, triangles
from .counting import trial_branches
from .decks import round_deck
from .rings import Rings
from .round_checks import LOAD, NAMES
from .sketches import draw_section


def verify(functions: ModuleType) -> Iterator[Finding]:
    drawn = {"a": 2.0, "b": 1.0} | round_checks.EXAMPLE
    points = [drawn | {"r": r} for r in (0.0, 1.0, 2.0)]
    yield Figure(
        "A clamped plate, cut through its axis.",
        partial(draw_section, False),
        (5, 2.2),
        lead=True,
        points=points,
    )
    for a, nu in ((2.0, 0.3), (0.5, 0.15)):
        r = a * np.array([0, 1 / 4, 3 / 8, 1 / 2, 3 / 4, 1])
        for kind in "cs":
            check = partial(round_checks.statics, kind, (0, a), nu)
            yield from check("uniform", 0, {"a": a, "q": LOAD}, r)
            yield from check("central", 0, {"a": a, "P": LOAD}, r[1:])
            yield from check("ring", r[2], {"a": a, "P": LOAD, "b": r[2]}, r)
        yield from check("moment", a, {"a": a, "M": LOAD}, r)
        yield from (round_checks.frequencies(kind, (0, a), nu, {"a": a}) for kind in "csf")
    for kind in "cs":
        yield from _at_the_centre(kind)
    yield round_deck("deflection_clamped_uniform", 0, 0.5, {"a": 0.5})
    yield Limit("r", low=0, high=lambda at: at["a"], functions=["*_uniform", "*_ring", "*_moment"])
    yield Limit("b", high=lambda at: at["a"])
    yield Limit("k", low=0)
    yield Refusal("*_moment_*_central", {"r": 0}, "it is under the force")
    yield Rounding("frequency_*", 1e-12, "", points=8)
    yield from trial_branches("frequency_*")
    yield from _ansys(functions)


def _at_the_centre(kind: str) -> Iterator[Check]:
    centre, meshes = {"r": 0, "a": 1, "D": 1, "nu": 0.3}, (16, 32, 64)
    refinements = (3, 4, 5)
    yield Check(
        f"deflection_{NAMES[kind]}_uniform",
        centre | {"q": 1},
        Convergence(
            [2**n for n in refinements], [triangles.of_disc(kind, 0.3, n) for n in refinements], 2
        ),
        tolerance=1e-3,
        reason="extrapolation leaves higher terms, from the elements and from their polygon",
        model="Morley's plate elements",
        finite_elements=True,
    )
    models = [Rings(kind, round_checks.nodes(0, 1, divisions), 0.3) for divisions in meshes]
    values = [own.results(own.load("central"), np.zeros(1))["deflection"] for own in models]
    yield Check(
        f"deflection_{NAMES[kind]}_central",
        centre | {"P": 1},
        Convergence(meshes, values, 2),
        tolerance=1e-6,
        reason="under the force the elements converge as h², and extrapolation leaves h⁴",
        model="cubic ring elements, under the force",
        finite_elements=True,
    )


def _ansys(functions: ModuleType) -> Iterator[Published]:
    """VM15 of the Ansys verification manual, in inches and pounds."""
    plate = {"a": 40, "D": 30e6 / (12 * 0.91), "nu": 0.3}
    for name, load, radius, deflection, stress in (
        ("clamped_uniform", {"q": 6}, 40, 0.08736, 7200),
        ("clamped_central", {"P": 7539.82}, 40, 0.08736, 3600),
        ("simple_uniform", {"q": 1.5}, 0, 0.08904, 2970),
    ):
        label = f"Ansys VM15, {name.replace('_', ', ')}"
        sag = getattr(functions, f"deflection_{name}")(0, **plate, **load)
        moment = getattr(functions, f"radial_moment_{name}")(radius, **plate, **load)
        yield Published(f"{label}: deflection", deflection, sag, 5e-6)
        yield Published(f"{label}: stress", stress, 6 * abs(moment), 0.5)
