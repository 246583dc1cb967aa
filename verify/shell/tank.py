"""The tank against shell elements, and Timoshenko's example."""

from collections.abc import Iterator
from types import ModuleType

import numpy as np

from ..findings import Check, Claim, Finding, Limit, Published, Refusal
from .element import WallSection
from .facets import Case
from .refinement import catalogue_shell, refine
from .sketches import tank_sketch

EXAMPLE = {"d": 20.0, "R": 27.0, "t": 10 / 12, "nu": 0.25, "gamma": 62.5}
HIGH = {"d": 9.0, "R": 3.0, "t": 0.05, "nu": 0.2, "gamma": 9810.0}


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield tank_sketch()
    for name, modelled in _base_forces(**HIGH).items():
        yield Check(
            name,
            HIGH,
            modelled,
            tolerance=1e-6,
            reason="the Richardson limit of three meshes; at βd = 30 the upper edge has no effect",
            model="shell elements",
            finite_elements=True,
        )
    yield Limit("nu", high=0.5)
    yield Refusal("*", {"nu": -1}, "no material has that Poisson's ratio")
    yield Limit("t", high=lambda at: at["R"] / 16)
    yield Limit(
        "d", low=lambda at: 4 * np.sqrt(at["R"] * at["t"]) / (3 - 3 * at["nu"] ** 2) ** 0.25
    )
    for name, printed in (("base_moment", 6849.56), ("base_shear", 4159.29)):
        value = getattr(functions, name)(**EXAMPLE)
        yield Published(f"{name} of Timoshenko's tank, in pounds and feet", printed, value, 0.005)

    depths = np.linspace(14.66, 22, 7)
    low = {key: np.full_like(depths, value) for key, value in EXAMPLE.items()} | {"d": depths}
    models = [_base_forces(**(EXAMPLE | {"d": depth})) for depth in depths]
    error = max(
        np.abs(getattr(functions, name)(**low) / [model[name] for model in models] - 1).max()
        for name in functions.__all__
    )
    yield Claim(f"For βd from 4 to 6 the error is below 0.5 %: at most {error:.2%}.", error < 5e-3)


def _base_forces(d: float, R: float, t: float, nu: float, gamma: float) -> dict[str, float]:
    shell = catalogue_shell("cylinder", d, 0, R=R)
    _, results = refine(shell, WallSection(t, 1.0, nu), "clamped", Case("liquid", d), gamma, 192)
    return {
        "base_moment": -results["meridional_moment"].limit[-1],
        "base_shear": -results["shear_force"].limit[-1],
    }
