"""Plane frames of inextensible Hermite beam elements, one to a rod, which is exact."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import null_space

from ..models import hermite

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Rod:
    """`joints` are indices. The free curvature is positive where it lengthens the right face."""

    joints: tuple[int, int]
    EI: float
    hinged: tuple[bool, bool] = (False, False)
    strain: float = 0
    curvature: float = 0


def solve_frame(
    joints: Sequence[complex],
    rods: Sequence[Rod],
    held: Sequence[int],
    forces: ArrayLike = 0,
    springs: ArrayLike = 0,
) -> tuple[Array, Array]:
    """Return the joints' motions and each rod's end moments, which stretch its right face.

    Joint j is at x + iy, and its freedoms x, y and rotation are numbered from 3 j. `forces` and
    `springs` to the ground have one entry for each freedom.
    """
    at_joints = 3 * len(joints)
    # A hinged end turns on its own, so every end has a spare freedom.
    unit = np.eye(at_joints + 2 * len(rods))
    stiffness = unit[:, :at_joints] * np.asarray(springs, dtype=float) @ unit[:at_joints]
    load = np.broadcast_to(forces, at_joints) @ unit[:at_joints]
    constraints, values, recovery = list(unit[held]), [0.0] * len(held), []
    for number, rod in enumerate(rods):
        span = joints[rod.joints[1]] - joints[rod.joints[0]]
        along, bending = [], []
        for end, (joint, hinged) in enumerate(zip(rod.joints, rod.hinged, strict=True)):
            motion = (unit[3 * joint] + 1j * unit[3 * joint + 1]) * abs(span) / span
            along.append(motion.real)
            bending += [
                motion.imag,
                unit[at_joints + 2 * number + end if hinged else 3 * joint + 2],
            ]
        constraints.append(along[1] - along[0])
        values.append(rod.strain * abs(span))
        element = hermite.bending([0, abs(span)], rod.EI) @ np.array(bending)
        thermal = rod.EI * rod.curvature * np.array([0, -1, 0, 1])
        stiffness += np.transpose(bending) @ element
        load += thermal @ bending
        recovery.append((element, thermal))

    for unused in np.flatnonzero(~np.vstack([stiffness, constraints]).any(axis=0)):
        constraints.append(unit[unused])
        values.append(0)
    forced, free = np.linalg.lstsq(constraints, values)[0], null_space(constraints)
    reduced = np.linalg.solve(free.T @ stiffness @ free, free.T @ (load - stiffness @ forced))
    motions = forced + free @ reduced
    moments = [(element @ motions - thermal)[[1, 3]] * [-1, 1] for element, thermal in recovery]
    return motions[:at_joints], np.array(moments)
