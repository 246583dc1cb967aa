"""Checks of the moving load on the plain beam."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray
from scipy import interpolate, linalg, optimize

from ..convergence import Convergence
from ..findings import (
    Check,
    Finding,
    Limit,
    Published,
    PublishedFormula,
    Refusal,
    Rounding,
    Unreached,
)
from . import moving_frame
from .illustrations import illustrations
from .refusals import lost_phase, steady_state_refusals
from .state_space import fields_at, state_space_checks
from .tracks import DING, PAPER, WHEEL, Track
from .transient import after_travel

FIELDS = (
    "deflection",
    "slope",
    "moment",
    "shear",
    "velocity",
    "acceleration",
    "foundation_pressure",
)
DOUBLE_ROOT = replace(PAPER, c=103211.16444897966)  # at 250 m/s
CASES = [
    *((PAPER, V) for V in (10.0, 100.0, 213.0, 250.0, -150.0, -300.0)),
    (PAPER.damped(0), 300.0),
    (DOUBLE_ROOT, 250.0),
    (PAPER.damped(3), 200.0),
    (DING, 20.006),
]
# Table 1 of the paper: the real parts of the upper and lower roots, and their imaginary part.
PRINTED_ROOTS = {
    10: (0.7178, 0.7185, 0.7166),
    50: (0.7351, 0.7385, 0.6974),
    100: (0.7888, 0.7957, 0.6337),
}


def verify(functions: ModuleType) -> Iterator[Finding]:
    yield from moving_frame.profile_checks(FIELDS, CASES)
    yield from state_space_checks(FIELDS, PAPER, (30.0, -170.0, 211.0, 216.0, -260.0, 600.0))
    yield from _travelling_checks()
    yield moving_frame.critical_speed_check(PAPER)
    yield from _peak_checks()
    yield from _root_checks()
    yield _free_wave_check()
    yield from _ranges()
    yield from lost_phase(*FIELDS, "free_wave")
    yield Rounding("root_*", 1e-7, "a double root moves by the square root of a rounding error")
    yield from _published(functions)
    yield from illustrations(functions)


def _travelling_checks() -> Iterator[Check]:
    runs = [
        (PAPER, 100.0, WHEEL, 0.8),
        (PAPER.damped(0.4), 213.0, WHEEL, 0.25),
        (PAPER.damped(0.5), 300.0, WHEEL, 0.2),
        (DING, 20.006, 212669.0, 1.0),
    ]
    for track, V, P, duration in runs:
        x = V * duration + moving_frame.PROBES * track.length
        # Each refinement halves the elements and the time step. The load takes two to cross one.
        coarsest = round(5 * V * duration / track.length)
        steps = [coarsest, 2 * coarsest, 4 * coarsest]
        values = [after_travel(track, V, P, duration, n, 2 * V * duration / n, x) for n in steps]
        yield Check(
            "deflection",
            {"x": x, "t": duration, "V": V, "P": P, **track.inputs},
            Convergence(steps, values, order=2),
            tolerance=1e-4,
            reason="what is left of the start, and the fourth-order rest of the extrapolation",
            model="a load that travels over Hermite elements",
            finite_elements=True,
            scale=np.abs(values[-1]).max(),
        )


def _peak_checks() -> Iterator[Check]:
    peaks, cases = [], [(track, V) for track, V in CASES if track.c > 0]
    for track, V in cases:
        nodes, _ = moving_frame.mesh(track.length, 32)
        solution = moving_frame.unknowns(track, V, 32)
        profile = interpolate.CubicHermiteSpline(nodes, solution[0::2], solution[1::2])
        highest = np.argmax(solution[0::2])
        position = optimize.brentq(profile.derivative(), nodes[highest - 1], nodes[highest + 1])
        peaks.append((profile(position), position))
    rows = [{"V": V, **track.inputs} for track, V in cases]
    inputs = {name: [row[name] for row in rows] for name in rows[0]}
    depths, positions = np.transpose(peaks)
    yield Check(
        "peak_deflection",
        {**inputs, "P": WHEEL},
        depths,
        tolerance=1e-5,
        reason="fourth-order error of one fine mesh, magnified near resonance",
        model=moving_frame.MODEL,
        finite_elements=True,
    )
    crests = zip(cases, positions + 1e-30, strict=True)
    yield Check(
        "peak_deflection",
        {**inputs, "P": WHEEL},
        [fields_at(*case, 0, np.array([X]), 0)["deflection"][0].real for case, X in crests],
        tolerance=1e-9,
        reason="the square of the error of the crest's place, which the elements give",
        model="Schur's decomposition of the first-order system",
    )
    yield Check(
        "peak_position",
        inputs,
        positions,
        tolerance=1e-5,
        reason="third-order error of the slope between the nodes of one fine mesh",
        model=moving_frame.MODEL,
        finite_elements=True,
        scale=PAPER.length,
    )


def _wavenumbers(track: Track, V: float) -> NDArray[np.complex128]:
    """Return the eigenvalues of the beam's first-order system, in the paper's order."""
    system = np.eye(4, k=1)
    system[3] = np.array([-track.k, track.c * V, -track.m * V**2, 0]) / track.EI
    roots = 1j * linalg.eigvals(system)
    return np.array(sorted(roots, key=lambda v: (v.imag < 0, -v.real * v.imag, abs(v))))


def _root_checks() -> Iterator[Check]:
    model = "eigenvalues of the first-order system"
    for track in (PAPER, PAPER.damped(3)):
        speeds = np.array([[-300.0], [10], [100], [213], [250]])
        roots = np.array([_wavenumbers(track, V) for (V,) in speeds])
        inputs: dict[str, ArrayLike] = {"j": [1, 2, 3, 4], "V": speeds, **track.inputs}
        yield Check("root_real", inputs, roots.real, model=model, scale=np.abs(roots))
        yield Check("root_imag", inputs, roots.imag, model=model, scale=np.abs(roots))

    def separation(ratio: float, V: float) -> float:
        roots = _wavenumbers(PAPER.damped(ratio), V)
        first, second = roots[:2] if V > 0 else roots[2:]  # those of the wake
        return float(((first - second) ** 2).real)

    some = [20.0, -100.0, 213.0, 250.0, 600.0]
    dampings = [PAPER.damped(optimize.brentq(separation, 0.1, 100, (V,), 1e-14)).c for V in some]
    yield Check("critical_damping", {"V": some, **PAPER.undamped}, dampings, model=model)


def _free_wave_check() -> Check:
    cases = list(itertools.product([0.09, 1.0, 4.0], [0.0, 0.5, 2.0, 2.7, 9.0]))
    start = np.array([1.5, -0.7])
    ends = [(linalg.expm(eta * np.array([[0, 1], [-1, -r]])) @ start)[0] for eta, r in cases]
    distances, rates = np.transpose(cases)
    inputs = {"eta": distances, "Y_0": start[0], "Y_1": start[1], "r": rates, "p": 1.0}
    return Check("free_wave", inputs, ends, model="the matrix exponential", scale=1.0)


def _ranges() -> Iterator[Finding]:
    yield from steady_state_refusals((*FIELDS, "peak_*", "root_*"), PAPER)
    yield Limit("j", 1, 4)
    yield Unreached("root_real", "omega: w < 0", "such roots have no real part, and need no omega")
    yield Unreached("root_imag", "omega: w > 0", "the imaginary part of such roots needs no omega")
    yield Refusal("critical_damping", {"V": [0.0, 1e-31]}, "no damping acts on a load at rest")
    far: dict[str, ArrayLike] = {
        "x": np.array([-1e11, 1e11]),
        "t": 0.0,
        "V": 300.0,
        **PAPER.damped(0).inputs,
    }
    yield from (Refusal(name, far, "rounding has lost the wave's phase") for name in FIELDS)


def _published(functions: ModuleType) -> Iterator[Finding]:
    for V, (upper, lower, decay) in PRINTED_ROOTS.items():
        for part, j, printed in (("real", 1, upper), ("real", 4, lower), ("imag", 1, decay)):
            computed = getattr(functions, f"root_{part}")(j, V, **PAPER.inputs)
            yield Published(f"Table 1, {V} m/s: {part} part of root {j}", printed, computed, 5e-5)
    EI, k, m = sp.symbols("EI k m", positive=True)
    yield PublishedFormula("Critical speed", "critical_speed", sp.root(4 * k * EI / m**2, 4))
    yield Published(
        "Critical speed of the example, m/s",
        120,
        functions.critical_speed(**PAPER.undamped),
        0.5,
        "The paper's own formula and data give the computed value.",
    )
    lower_roots = _wavenumbers(PAPER, 100.0)[2:]
    slopes = np.polyval([4 * PAPER.EI, 0, -2 * PAPER.m * 100.0**2, 100j * PAPER.c], lower_roots)
    yield Published(
        "Equation (22) under the load at 100 m/s, mm",
        round(1e3 * (1j * WHEEL * np.sum(1 / slopes)).real, 4),
        1e3 * functions.deflection(0.0, 0.0, 100.0, WHEEL, **PAPER.inputs),
        5e-5,
        "The contour round the lower roots runs clockwise, so the factor is -i, not i.",
    )
    yield Published(
        "Peak deflection in figure 8 of Ding et al. (2012), as digitised in geotecha, mm",
        7.618,
        1e3 * functions.peak_deflection(20.006, 212669.0, **DING.inputs),
        0.076,
    )
