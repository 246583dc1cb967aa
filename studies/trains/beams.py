"""Any finite beam as a bridge: its modes and influence lines, resolved into their exponentials.

On a uniform piece each of them solves an equation of the fourth order with constant coefficients.
So the four exponents are known, and the shape's values give the four amplitudes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...problems.beam import Beam
from ...problems.beam.layout import BeamLayout
from ...problems.beam.soundness import check_layout
from ...problems.errors import InputError
from .bridge import Bridge, Shape, check_damping, check_section, summed_frequencies
from .crest_search import Array, Complex
from .dynamic_stiffness import BridgeJoint, BridgeSection, Spectrum

MOST_PIECES = 100
SHORTEST_PIECE = 1e-3  # of the longest; rounding grows with the cube of their ratio
_MOST_RADIANS = 50  # along a piece, so that no exponential can overflow
# A polynomial is the limit of exponentials. With this exponent times the longest piece, both the
# error of that limit and its rounding are near 1e-9.
_NEARLY_POLYNOMIAL = 1e-2
_MOST_MISFIT = 1e-7
_SAME_PLACE = 1e-9  # of a length; nearer than this, the section is taken to be at a cut


def beam_bridge(
    beam: Beam, values: Mapping[str, float], zeta: float, x: float | None, modes: int | None
) -> Bridge:
    """Return the beam at its own values or at `values`, observed at x or in its longest span."""
    check_damping(zeta)
    layout = _layout(beam, values)
    check_layout(layout)
    joints, sections = _in_numbers(layout)
    x = _longest_midspan(joints) if x is None else x
    close = _SAME_PLACE * (joints[-1].at - joints[0].at)
    x = next((joint.at for joint in joints if abs(joint.at - x) < close), x)
    check_section(x, joints[0].at, joints[-1].at)
    spectrum = Spectrum(joints, sections)
    omega = summed_frequencies(spectrum.frequency, modes)
    pieces = _Pieces(joints, sections, x, omega[-1])

    # Unit modal mass. The two modes of a double root also become orthogonal.
    shapes = np.array(
        [spectrum.mode(j + 1)(np.append(pieces.points, x)) for j in range(len(omega))]
    )
    gram = shapes[:, :-1] * pieces.masses @ shapes[:, :-1].T
    shapes = np.linalg.solve(np.linalg.cholesky(gram), shapes)
    shapes, at_section = shapes[:, :-1], {"deflection": shapes[:, -1]}

    influence = {}
    for quantity in ("moment", "shear"):
        line = spectrum.at_rest.influence(x, quantity)(pieces.points)
        influence[quantity] = pieces.resolved(line, 0.0)
        # A mode is the static deflection under its own inertia.
        at_section[quantity] = omega**2 * (shapes * pieces.masses @ line)
    resolved = list(map(pieces.resolved, shapes, omega))
    name = beam.name + (f" with n = {layout.n}" if beam.uses_n else "")
    used = set().union(*(entry.symbols for entry in beam.structure))
    inputs = {s.name: f"{layout.number(s):g}" for s in beam.parameters if s in used}
    return Bridge(name, pieces.cuts, x, zeta, omega, resolved, at_section, influence, inputs)


def _layout(beam: Beam, values: Mapping[str, float]) -> BeamLayout:
    beam, parameters = replace(beam, loads={}), dict(values)
    if not beam.uses_n:
        return BeamLayout(beam, None, parameters)
    n = parameters.pop("n", np.nan)
    if n not in range(beam.n_min, MOST_PIECES + 1):
        raise InputError(
            f"{beam.name} needs a whole n from {beam.n_min} to {MOST_PIECES}. Set it, as in n=3."
        )
    return BeamLayout(beam, int(n), parameters)


def _in_numbers(layout: BeamLayout) -> tuple[list[BridgeJoint], list[BridgeSection]]:
    name, number = layout.beam.name, layout.number
    if layout.start.is_infinite or layout.end.is_infinite:
        raise InputError(f"{name} is endless, and has no modes. Give it two ends.")
    joints: list[BridgeJoint] = []
    sections = []
    for node, before in zip(layout.nodes, [None, *layout.pieces], strict=True):
        joint = BridgeJoint(
            number(node.at), number(node.deflection), number(node.slope), node.hinge
        )
        if before and layout.coincide(before.start, before.end):
            twin = joints.pop()
            springs = joint.spring + twin.spring, joint.rotational_spring + twin.rotational_spring
            joint = BridgeJoint(joint.at, *springs, joint.hinge or twin.hinge)
        elif before:
            amounts = before.EI, before.mass, before.foundation, before.compression
            sections.append(
                BridgeSection(*map(number, amounts), *([number(before.GA)] if before.GA else []))
            )
        joints.append(joint)
    if layout.masses or layout.beam.rigid_modes or any(h.entry.amounts for h in layout.hinges):
        raise InputError(
            f"{name} has lumped masses, a partly rigid hinge or a part that is free to move, "
            "which a moving train cannot be run over."
        )
    if not any(section.mass > 0 for section in sections):
        raise InputError(f"{name} has no mass. Give its segments `mass`, in kg/m.")
    lengths = np.diff([joint.at for joint in joints])
    if len(lengths) > MOST_PIECES:
        raise InputError(f"{name} has {len(lengths)} pieces, and the limit is {MOST_PIECES}.")
    if lengths.min() < SHORTEST_PIECE * lengths.max():
        raise InputError(
            f"{name}: the piece at x = {joints[lengths.argmin()].at:g} is shorter than "
            f"{SHORTEST_PIECE:g} of the longest. Join its ends, or move them apart."
        )
    return joints, sections


def _longest_midspan(joints: Sequence[BridgeJoint]) -> float:
    """Return the middle of the first of the longest spans or, with no span, of the beam."""
    held = [joint.at for joint in joints if joint.spring]
    ends = held if len(held) > 1 else [joints[0].at, joints[-1].at]
    return sum(max(pairwise(ends), key=lambda span: float(np.float32(span[1] - span[0])))) / 2


class _Pieces:
    """The beam's pieces, also cut at the section x, with Gauss's points and their masses."""

    def __init__(
        self,
        joints: Sequence[BridgeJoint],
        sections: Sequence[BridgeSection],
        x: float,
        omega: float,
    ) -> None:
        places = np.array([joint.at for joint in joints])
        cuts = [np.array([x])]
        for (start, end), section in zip(pairwise(places), sections, strict=True):
            count = 1 + int(section.wavenumber(omega) * (end - start) / _MOST_RADIANS)
            even = np.linspace(start, end, count + 1)
            cuts.append(even[np.abs(even - x) > _SAME_PLACE * (end - start)])
        self.cuts = np.unique(np.concatenate(cuts))
        self._sections = [sections[n - 1] for n in np.searchsorted(places, self.cuts[:-1], "right")]
        self._least = _NEARLY_POLYNOMIAL / np.diff(self.cuts).max()
        self._distances, masses = [], []
        for length, section in zip(np.diff(self.cuts), self._sections, strict=True):
            count = 14 + int(length * section.wavenumber(omega))  # for products of two shapes
            points, weights = np.polynomial.legendre.leggauss(count)
            self._distances.append(length * (1 + points) / 2)
            masses.append(section.mass * length * weights / 2)
        self.points = np.concatenate(list(map(np.add, self.cuts, self._distances)))
        self.masses = np.concatenate(masses)

    def resolved(self, values: Array, omega: float) -> Shape:
        """Return the sum of exponentials that has these values at the points."""
        exponents = [section.exponents(omega, self._least) for section in self._sections]
        distinct = np.unique(np.concatenate(exponents))
        amplitudes = np.zeros((len(exponents), len(distinct)), dtype=complex)
        parts = np.split(values, np.cumsum(list(map(len, self._distances))))
        for row, own, distances, part in zip(
            amplitudes, exponents, self._distances, parts, strict=False
        ):
            row[np.searchsorted(distinct, own)], misfit = _amplitudes(own, distances, part)
            if misfit > _MOST_MISFIT * np.abs(values).max() + 1e-10:
                raise ArithmeticError(f"a shape misses its exponentials by {misfit:.2g}")
        return Shape(distinct, amplitudes)


def _amplitudes(exponents: Complex, distances: Array, values: Array) -> tuple[Complex, float]:
    """Return the amplitudes that give the values, and the largest misfit."""
    waves = np.exp(np.multiply.outer(distances, exponents))
    sizes = np.abs(waves).max(axis=0)
    columns = np.hstack([(waves / sizes).real, -(waves / sizes).imag])
    solution = np.linalg.lstsq(columns, values, rcond=1e-12)[0]
    real, imaginary = np.split(solution, 2)
    return (real + 1j * imaginary) / sizes, float(np.abs(columns @ solution - values).max())
