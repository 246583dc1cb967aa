"""Looks for an order in which an instance's joints can be fixed one after another.

Where the order stalls, a joint is held along an axis: a seed. This is a search in floats, and the
checker of proofs confirms what it finds.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby, product
from operator import mul
from typing import Literal, NamedTuple

import numpy as np

from ...problems.expressions import Number
from ...problems.truss.description import Slot
from ...problems.truss.layout import Layout
from ..algebra.field import rational
from ..skeleton.member import MemberKind

MOST_SEEDS = 12
_PARALLEL = 1e-7
_SIGNS: tuple[Literal[1, -1], ...] = (1, -1)


class JointOrder(NamedTuple):
    """Joints are taken along an axis or against it. Bars up to `reach` away help to fix each.

    A `slant` adds multiples of the other coordinates, so that a frame's legs and girder both rise.
    """

    axis: int
    sign: Literal[1, -1]
    reach: int
    slant: tuple[int, ...] = ()


class HeldDirection(NamedTuple):
    joint: int
    axis: int


def best_sweep(smaller: Sequence[Layout], larger: Layout, kind: MemberKind) -> JointOrder | None:
    """Return a sweep of the least reach whose seeds are few, and no more in a larger instance."""
    dimension = larger.truss.dimension
    straight = [(axis, sign, tuple[int, ...]()) for axis, sign in product(range(dimension), _SIGNS)]
    slanted = [(0, sign, (0, *others)) for sign, *others in product(_SIGNS, repeat=dimension)]
    reaches = (1,) if larger.truss.has_actions else (1, 2, 3)
    for directions, reach in product((straight, slanted), reaches):
        best, fewest = None, MOST_SEEDS
        for sweep in (JointOrder(axis, sign, reach, slant) for axis, sign, slant in directions):
            is_wide = _widest_level(larger, sweep) > _widest_level(smaller[0], sweep)
            if is_wide and reach > 1:
                continue  # patches on levels that grow, as in a roof, are slow and do not repeat
            found, rounds = _swept(larger, sweep, kind, fewest)
            if len(found) < fewest:
                others = [_swept(x, sweep, kind, MOST_SEEDS) for x in smaller]
                creeps = is_wide and rounds > max(x for _, x in others)  # along one level
                if not creeps and len(found) <= max(len(x) for x, _ in others):
                    best, fewest = sweep, len(found)
        if best:
            return best
    return None


def seeds(layout: Layout, sweep: JointOrder, kind: MemberKind) -> list[HeldDirection]:
    """Return the seeds of an instance, in order."""
    return _swept(layout, sweep, kind, MOST_SEEDS)[0]


def _swept(
    layout: Layout, sweep: JointOrder, kind: MemberKind, most: int
) -> tuple[list[HeldDirection], int]:
    """Return up to `most` seeds, and the most rounds that a level takes."""
    instance, dimension, points = (
        _Instance(layout, sweep, kind),
        layout.truss.dimension,
        list(layout.joints),
    )
    found, rounds = list[HeldDirection](), Counter[Number]()
    order = sorted(range(len(points)), key=lambda joint: (instance.levels[joint], points[joint]))
    for level, group in groupby(order, instance.levels.__getitem__):
        joints = list(group)
        while len(found) < most and (
            loose := [k for k in joints if len(instance.held[k]) < dimension]
        ):
            rounds[level] += 1
            if instance.hold_by_bars(loose):
                continue
            if sweep.reach == 1 or not any(map(instance.hold_by_patch, loose)):
                joint = max(loose, key=lambda k: len(instance.held[k]))
                axes = enumerate(np.eye(dimension).tolist())
                found.append(
                    HeldDirection(joint, next(k for k, x in axes if _hold(instance.held[joint], x)))
                )
    return found, max(rounds.values(), default=0)


class _Instance:
    """`held` has the directions in which each joint is known not to move, orthonormal."""

    def __init__(self, layout: Layout, sweep: JointOrder, kind: MemberKind) -> None:
        slots, self.reach, self.dimension = layout.truss.slots, sweep.reach, layout.truss.dimension
        self.levels = _levels(layout, sweep)
        places = [_vector(layout, zip(slots, point, strict=True)) for point in layout.joints]
        self.held: list[list[list[float]]] = [[] for _ in places]
        self.arms: list[list[tuple[int, list[float], list[float]]]] = [[] for _ in places]
        for link in layout.links:
            _hold(self.held[link.joint], _vector(layout, link.vector.items()))
        for bar in layout.bars:
            pairs = zip(places[bar.start], places[bar.end], strict=True)
            offset = [rational(Fraction(y - x)) for x, y in pairs]
            ends = kind.end_forces(offset, layout.truss.bars[bar.entry].action)
            first, last = (list(map(float, end)) for end in ends)
            self.arms[bar.start].append((bar.end, first, last))
            self.arms[bar.end].append((bar.start, last, first))

    def hold_by_bars(self, joints: list[int]) -> int:
        """Hold them all at once, as the checker does."""
        still = [
            (joint, direction)
            for joint in joints
            for other, direction, there in self.arms[joint]
            if self.levels[other] <= self.levels[joint] and not _rest(self.held[other], there)
        ]
        return sum(_hold(self.held[joint], direction) for joint, direction in still)

    def hold_by_patch(self, joint: int) -> int:
        """Hold what the bars near a joint leave no motion for, with all lower levels fixed."""
        depths, rows, size = {joint: 0}, [], self.dimension
        for near in (queue := [joint]):
            for other, direction, there in self.arms[near] if depths[near] < self.reach else ():
                rows.append({near: direction})
                if self.levels[other] >= self.levels[joint]:
                    rows[-1][other] = there
                    if other not in depths:
                        depths[other] = depths[near] + 1
                        queue.append(other)
        rows += [{joint: direction} for direction in self.held[joint]]
        matrix = np.array([[x for k in queue for x in row.get(k, [0] * size)] for row in rows])
        _, sizes, motions = np.linalg.svd(matrix)
        own = motions[(sizes > _PARALLEL * sizes[0]).sum() :, :size]
        squares, directions = np.linalg.eigh(own.T @ own)
        return sum(_hold(self.held[joint], x) for x in directions.T[squares < 1e-15].tolist())


def _levels(layout: Layout, sweep: JointOrder) -> list[Number]:
    weights = Counter(dict(enumerate(sweep.slant)))
    weights[sweep.axis] += sweep.sign
    slots = [weights[axis] for axis, _ in layout.truss.slots]
    return [sum(map(mul, slots, point)) for point in layout.joints]


def _widest_level(layout: Layout, sweep: JointOrder) -> int:
    return max(Counter(_levels(layout, sweep)).values())


def _vector(layout: Layout, numbers: Iterable[tuple[Slot, Number]]) -> list[float]:
    vector = [0.0] * layout.truss.dimension
    for (axis, unit), number in numbers:
        vector[axis] += number * layout.truss.general_units[unit]
    return vector


def _rest(held: list[list[float]], direction: list[float]) -> list[float] | None:
    """Return the unit vector of what the held directions, which are orthonormal, leave of one."""
    if len(held) == len(direction):
        return None
    rest = direction
    for other in held:
        share = sum(map(mul, rest, other))
        rest = [x - share * y for x, y in zip(rest, other, strict=True)]
    size = math.hypot(*rest)
    return [x / size for x in rest] if size > _PARALLEL * math.hypot(*direction) else None


def _hold(held: list[list[float]], direction: list[float]) -> bool:
    if rest := _rest(held, direction):
        held.append(rest)
    return bool(rest)
