"""Parts the states of self-stress into symmetric and antisymmetric ones, which do not couple."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..algebra.elimination import Sparse, add_multiple
from ..algebra.field import quotient
from ..skeleton.statics import Statics

_Mirror = Mapping[int, tuple[int, int]]  # each column's image, and the sign that it takes


class Footprint(NamedTuple):
    """An element in floats: its middle, and the force and couple at each of its joints."""

    middle: Sequence[float]
    ends: Sequence[tuple[Sequence[float], Sequence[float]]]


class State(NamedTuple):
    """`cut` is where it has the unit value. `parities` tell how it answers each mirror."""

    cut: int
    values: Sparse
    parities: tuple[int, ...] = ()


def by_symmetry(
    statics: Statics,
    footprints: Mapping[int, Footprint],
    are_uncoupled: Callable[[Sequence[State], Sequence[State]], bool],
) -> list[State]:
    """A mirror is used only if the stiffnesses follow it too, which `are_uncoupled` tells."""
    groups = [[State(*pair) for pair in zip(statics.cuts, statics.states, strict=True)]]
    strained = {k: footprints[k] for state in groups[0] for k in state.values}
    for mirror in _mirrors(strained) if len(statics.cuts) > 1 else ():
        halves = [[_half(statics, group, mirror, sign) for sign in (1, -1)] for group in groups]
        is_whole = sum(len(half) for pair in halves for half in pair) == len(statics.cuts)
        if is_whole and all(are_uncoupled(*pair) for pair in halves):
            groups = [half for pair in halves for half in pair]
    return [state for group in groups for state in group]


def _half(statics: Statics, group: Sequence[State], mirror: _Mirror, sign: int) -> list[State]:
    """The image of a state is the one whose values at the cuts are the mirrored ones."""
    vectors = []
    for state in group:
        vector, image = (
            dict(state.values),
            {mirror[k][0]: mirror[k][1] * x for k, x in state.values.items()},
        )
        for cut, own in zip(statics.cuts, statics.states, strict=True):
            if cut in image:
                add_multiple(vector, own, sign * quotient(image[cut], own[cut]))
        vectors.append(vector)
    parities = (*group[0].parities, sign) if group else ()
    reduced = statics.reduced(vectors, statics.cuts)
    return [State(cut, values, parities) for cut, values in reduced.items()]


def _mirrors(footprints: Mapping[int, Footprint]) -> Iterator[_Mirror]:
    """Try the upright axis through the middle of the strained part, and the level one."""
    points = np.array([point for own in footprints.values() for point, _ in own.ends])
    centre, size = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max()

    def key(own: Footprint, flip: Sequence[int], sign: int = 1) -> tuple[object, ...]:
        def place(point: Sequence[float]) -> tuple[float, ...]:
            return tuple(np.round((point - centre) * flip / size, 9))

        turned = sign * np.array([*flip, flip[0] * flip[1]])
        largest = max(np.abs(force).max() for _, force in own.ends)
        ends = (
            (place(point), tuple(np.round(turned * force / largest, 9)))
            for point, force in own.ends
        )
        return place(own.middle), *sorted(ends)

    known = {key(own, (1, 1), sign): (k, sign) for k, own in footprints.items() for sign in (1, -1)}
    for flip in ((-1, 1), (1, -1)):
        images = {k: key(own, flip) for k, own in footprints.items()}
        if all(image in known for image in images.values()):
            yield {k: known[image] for k, image in images.items()}
