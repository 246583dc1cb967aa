"""The tank against shell elements, and Timoshenko's example."""

from collections.abc import Iterator
from functools import partial
from types import ModuleType

import numpy as np

from ...problems.shell.description import Array
from ..findings import Check, Claim, Finding, Published
from .element import Section
from .facets import Facets
from .refinement import catalogue_shell, refine

EXAMPLE = {"d": 20.0, "R": 27.0, "t": 10 / 12, "nu": 0.25, "gamma": 62.5}
HIGH = {"d": 6.0, "R": 3.0, "t": 0.05, "nu": 0.2, "gamma": 9810.0}


def verify(functions: ModuleType) -> Iterator[Finding]:
    for name, modelled in _base_forces(**HIGH).items():
        yield Check(
            name,
            HIGH,
            modelled,
            tolerance=1e-6,
            reason="the Richardson limit of three meshes; at βd = 20 the upper edge has no effect",
            model="shell elements",
        )
    for name, printed in (("base_moment", 6849.56), ("base_shear", 4159.29)):
        value = getattr(functions, name)(**{key: [x] * 2 for key, x in EXAMPLE.items()})[0]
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
    _, results = refine(shell, Section(t, 1.0, nu), "clamped", partial(_liquid, gamma))
    return {
        "base_moment": -results["meridional_moment"].limit[-1],
        "base_shear": -results["shear_force"].limit[-1],
    }


def _liquid(gamma: float, facets: Facets) -> Array:
    depth = facets.z[0] - (facets.z[1:] + facets.z[:-1]) / 2
    return np.asarray(gamma * depth[:, None] * facets.traction("pressure"))
