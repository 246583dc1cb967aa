"""The velocities of the joints where an instance of a family is a mechanism."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.truss.description import AXES
from ...problems.truss.layout import Bar
from ..algebra.field import ZERO, Value, as_sympy
from ..algebra.tidying import piecewise, tidy
from ..records.formula import Step
from ..skeleton.induction import Induction
from ..skeleton.notation import Notation
from ..skeleton.samples import MECHANISM, Sample

LONGEST_RUN = 100  # values of n, of which only some are mechanisms
MOST_LISTED = 12  # joints


def velocity_steps(notation: Notation, induction: Induction) -> Iterator[Step]:
    """Give formulas if the mechanisms recur, and else the motion of the first."""
    solved = [sample for sample in induction.solved() if sample.redundancy == MECHANISM]
    if solved and solved[-1].instance[0] > induction.settled + 1:
        with suppress(NoClosedFormError):
            yield from [*_formulas(notation, induction, solved[-1])]
            return
    yield from (_listed(notation, sample) for sample in solved[:1])


def _formulas(notation: Notation, induction: Induction, largest: Sample) -> Iterator[Step]:
    yield Step(
        "Where it is a mechanism, its joints can move with the velocities v below, up to a common "
        "factor, and no bar changes its length. They are fitted and confirmed like the forces."
    )
    for entry, end in _covering(largest):
        bars = induction.truss.bars[entry]
        writer, equations = notation.writer(bars.index_names), []
        for axis in range(induction.truss.dimension):
            observe = partial(_velocities, induction.truss.dimension, entry, end, axis)
            fit = induction.fit(
                observe, induction.boundaries(entry), with_mechanisms=True, longest=LONGEST_RUN
            )
            equations.append((sp.Symbol(f"v_{AXES[axis]}"), piecewise(writer.cases(fit.pattern))))
        point = ", ".join(map(str, notation.components(bars.points[end])))
        loops = (f" for {x.name} = {' .. '.join(map(str, notation.limits(x)))}" for x in bars.loops)
        yield Step(f"At the ends ({point}) of the bars {bars.group}{''.join(loops)}:", *equations)


def _ends(sample: Sample, entry: int, end: int) -> list[tuple[tuple[int, ...], int]]:
    bars = (sample.elements[k] for k in sample.by_entry[entry])
    return [(x.indices, (x.start, x.end)[end]) for x in bars if isinstance(x, Bar)]


def _velocities(
    dimension: int, entry: int, end: int, axis: int, sample: Sample
) -> list[tuple[tuple[int, ...], Value]]:
    ends = _ends(sample, entry, end) if sample.motion else []
    return [(indices, sample.motion.get(joint * dimension + axis, ZERO)) for indices, joint in ends]


def _covering(sample: Sample) -> Iterator[tuple[int, int]]:
    """Yield ends of entries that between them reach every joint, the first that add most."""
    entries = [(entry, end) for entry in sorted(sample.by_entry) for end in (0, 1)]
    reached = {key: {joint for _, joint in _ends(sample, *key)} for key in entries}
    left = set(sample.joints.values())
    while left:
        yield (key := max(reached, key=lambda key: len(reached[key] & left)))
        left -= reached[key]


def _listed(notation: Notation, sample: Sample) -> Step:
    truss, equations = notation.truss, []
    for point, joint in sorted(sample.joints.items()):
        parts = [
            sample.motion.get(joint * truss.dimension + k, ZERO) for k in range(truss.dimension)
        ]
        if any(parts):
            place = notation.components(dict(zip(truss.slots, point, strict=True)))
            velocity = (tidy(as_sympy(x, notation.variables)) for x in parts)
            equations.append((sp.Function("v")(*place), sp.Tuple(*velocity)))
    instance = ", ".join(map("{} = {}".format, truss.counters, sample.instance))
    rest = (
        "The others stand still"
        if len(equations) <= MOST_LISTED
        else f"{len(equations) - MOST_LISTED} more move"
    )
    text = f"At {instance} these joints can move with the velocities v, stretching no bar. {rest}."
    return Step(text, *equations[:MOST_LISTED])
