"""The pictures and the worked example on the page of the moving load."""

from collections.abc import Iterator
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from ...problems.trains import hslm
from ..findings import Figure, Finding, Note, Table
from .sketches import track_sketch
from .tracks import PAPER, WHEEL, Track

if TYPE_CHECKING:
    import matplotlib.figure

PAPER_SPEEDS, FAST_SPEEDS = (10.0, 50.0, 100.0), (200.0, 213.0, 250.0)
TUNNEL = Track(EI=35e9 * 400, k=2e6 * 12, m=2e5, c=0.0).damped(0.05)


def illustrations(functions: ModuleType) -> Iterator[Finding]:
    yield track_sketch("An endless beam on springs and dashpots, under a force at the speed V.")
    yield Figure(
        "The paper's track under a wheel of 115 kN that moves to the right: at the paper's speeds, "
        "and around the critical speed of 213.4 m/s.",
        partial(_profiles, functions),
        (7.0, 5.0),
    )
    yield Note(
        "The paper's track has EI = 7.08e6 N m^2, k = 7.5e6 N/m^2, m = 320 kg/m and "
        "c = 2 zeta sqrt(k m), with the damping ratio zeta = 0.01. The paper finds its roots "
        "numerically, holding that they have no closed form; v = i s makes the quartic real, and "
        "gives one."
    )
    yield Figure("The deflection at x = 0 as the wheel passes.", partial(_histories, functions))
    yield Figure(
        "The paths of the roots from rest (dot) to twice the critical speed. With heavy damping "
        "the upper pair meets on the imaginary axis.",
        partial(_root_paths, functions),
    )
    yield Figure(
        "The peak deflection over the static one, and its distance behind the load.",
        partial(_amplification, functions),
    )
    yield Figure(
        "Half of each axle load of HSLM-A1 on the paper's rail, by superposition.",
        partial(_train, functions),
    )
    yield from _tunnel(functions)


def _profiles(functions: ModuleType, figure: "matplotlib.figure.Figure") -> None:
    x = np.linspace(-20, 20, 801)
    for axes, speeds in zip(
        figure.subplots(2, sharex=True), (PAPER_SPEEDS, FAST_SPEEDS), strict=True
    ):
        for V in speeds:
            u = functions.deflection(x, 0.0, V, WHEEL, **PAPER.inputs)
            axes.plot(x, 1e3 * u, label=f"{V:g} m/s")
        axes.set_ylabel("deflection, mm")
        axes.invert_yaxis()
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False)
    axes.set_xlabel("x - V t, m")


def _histories(functions: ModuleType, figure: "matplotlib.figure.Figure") -> None:
    axes, t = (
        figure.add_subplot(xlabel="t, s", ylabel="deflection, mm"),
        np.linspace(-0.6, 0.6, 2401),
    )
    for V in PAPER_SPEEDS:
        u = functions.deflection(-V * t, 0.0, V, WHEEL, **PAPER.inputs)
        axes.plot(t, 1e3 * u, label=f"{V:g} m/s")
    axes.invert_yaxis()
    axes.legend()


def _root_paths(functions: ModuleType, figure: "matplotlib.figure.Figure") -> None:
    axes = figure.add_subplot(xlabel="Re v, 1/m", ylabel="Im v, 1/m")
    j, V = np.meshgrid([1.0, 2, 3, 4], np.linspace(0, 427, 2000))
    for ratio, colour in ((0.01, "C0"), (0.3, "C1"), (1.5, "C2")):
        inputs = PAPER.damped(ratio).inputs
        real, imaginary = functions.root_real(j, V, **inputs), functions.root_imag(j, V, **inputs)
        axes.plot(real, imaginary, colour)[0].set_label(f"zeta = {ratio:g}")
    axes.plot(real[0], imaginary[0], "ko")
    axes.legend()


def _amplification(functions: ModuleType, figure: "matplotlib.figure.Figure") -> None:
    depth, lag = figure.subplots(1, 2, subplot_kw={"xlabel": "V over the critical speed"})
    ratios = np.linspace(0, 2, 801)
    V = ratios * functions.critical_speed(**PAPER.undamped)
    for damping in (0.01, 0.05, 0.1, 0.3, 1.0):
        inputs = PAPER.damped(damping).inputs
        peaks = functions.peak_deflection(V, WHEEL, **inputs)
        depth.plot(ratios, peaks / peaks[0], label=f"zeta = {damping:g}")
        lag.plot(ratios, -functions.peak_position(V, **inputs))
    depth.set_ylabel("amplification")
    lag.set_ylabel("distance behind the load, m")
    depth.legend()


def _train(functions: ModuleType, figure: "matplotlib.figure.Figure") -> None:
    train, travelled = hslm(1), np.linspace(-20, 440, 4601)
    ahead_of_axles = np.subtract.outer(train.positions, travelled)
    for axes, V in zip(figure.subplots(2, sharex=True), (100.0, 250.0), strict=True):
        u = np.dot(train.loads, functions.deflection(ahead_of_axles, 0.0, V, 0.5, **PAPER.inputs))
        axes.plot(travelled, 1e3 * u, linewidth=0.8)
        axes.set_ylabel(f"at {V:g} m/s, mm")
        axes.invert_yaxis()
    axes.set_xlabel("distance V t that the first axle has gone past the point, m")


def _tunnel(functions: ModuleType) -> Iterator[Finding]:
    critical = functions.critical_speed(**TUNNEL.undamped)
    yield Note(
        "The paper gives no data for a tunnel, so all of these are assumed. A concrete box, 12 m "
        "wide and 9 m high, has E = 35 GPa and I = 400 m^4. With its ballast and the water that "
        "moves with it, it has a mass of 200 t/m. It lies on soft clay with a subgrade modulus of "
        "2 MN/m^3, so k = 24 MN/m^2, and zeta = 0.05. Its joints are as stiff as the box. It "
        f"spreads a load over (EI / k)^(1/4) = {TUNNEL.length:.1f} m, and its critical speed is "
        f"{critical:.0f} m/s, so a train acts almost statically. Springs carry no Rayleigh wave: "
        "the soil's own critical speed, which the paper expects to govern, is outside this model.",
        heading="An immersed tunnel",
    )
    train, x = hslm(10), np.linspace(-700, 300, 4001)
    ahead_of_axles = np.add.outer(train.positions, np.union1d(x, np.negative(train.positions)))
    rows = []
    for V in (0.0, 250 / 3.6, 350 / 3.6, 500 / 3.6):
        u, M = (
            np.dot(train.loads, function(ahead_of_axles, 0.0, V, 1.0, **TUNNEL.inputs))
            for function in (functions.deflection, functions.moment)
        )
        rows.append(
            [f"{value:.3g}" for value in (3.6 * V, 1e3 * u.max(), M.max() / 1e6, -M.min() / 1e6)]
        )
    header = ["Speed, km/h", "Deflection, mm", "Sagging moment, MN m", "Hogging moment, MN m"]
    yield Table("The greatest responses of the tunnel to HSLM-A10", header, rows)
