"""What a beam's functions must refuse, as its description has it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ...problems.beam.description import Beam, BeamEntry
from ...problems.beam.layout import BeamLayout
from ...problems.tree_values import evaluator
from ..findings import Limit, Refusal
from .instances import BeamInstance, used_in
from .statics import INFLUENCES, QUANTITIES


def functions_of(beam: Beam, case: str | None) -> list[str]:
    """Return the names of a load case's functions, or of the influence lines."""
    names = [f"{quantity}_{case}" for quantity in QUANTITIES] if case else list(INFLUENCES.values())
    names += beam.left_values(case) if case else ()
    names += [name for support in beam.supports for name in _reactions(beam, support, case)]
    return [] if beam.rigid_modes else names


def _reactions(beam: Beam, support: BeamEntry, case: str | None) -> list[str]:
    moments = [x for x, own in beam.support_moments(case).items() if own is support] if case else []
    stems = ["reaction_" + "moment_" * (freedom == "slope") for freedom in support.amounts]
    own = [f"{stem}{support.name}_{case or 'influence'}" for stem in stems if support.name]
    return [] if beam.rigid_modes else own + moments


def limits(
    instance: BeamInstance, names: Sequence[str], cases: Sequence[str]
) -> Iterator[Limit | Refusal]:
    beam = instance.beam
    # In a beam without parameters, the others take an x that they do not use.
    of_supports = {x for s in beam.supports for c in (*cases, None) for x in _reactions(beam, s, c)}
    along = [name for name in names if name not in {*of_supports, "buckling_factor"}]
    for argument, functions in (("x", along), ("xi", names)):
        low, high = (
            _end(beam, side) if math.isfinite(instance.layout.number(end)) else None
            for side, end in enumerate((instance.layout.start, instance.layout.end))
        )
        if low or high:
            yield Limit(argument, low, high, functions=functions)
    if beam.uses_n:
        yield Limit(
            "n",
            low=beam.n_min,
            functions=[name for name in names if name not in of_supports],
        )
        yield Refusal("*", {"n": beam.n_min - 1}, "the family begins later")
    if "frequency" in names:
        yield Limit("j", low=1, functions="frequency")
        yield Limit("j", low=beam.rigid_modes + 1, functions="mode")
    for support in beam.supports:
        own = [name for case in (*cases, None) for name in _reactions(beam, support, case)]
        yield from _index_limits(instance, support, own) if own else ()
    spectral = [
        name for name in ("frequency", "mode", "green_harmonic", "buckling_factor") if name in names
    ]
    for case in (*cases, None):
        for values in _disordered(instance, instance.cases[case] if case else instance.layout):
            for name in functions_of(beam, case) + ([] if case else spectral):
                yield Refusal(name, values, "two points have changed places")
    if math.isfinite(instance.safety):
        pressed = instance.changed(
            dict.fromkeys(used_in(beam, "compression"), 1.05 * instance.safety)
        )
        for name in set(names) - {"buckling_factor"} if pressed.safety < 0.99 else ():
            yield Refusal(name, pressed.inputs, "the beam has buckled")


def past_floats(length: str) -> Iterator[Refusal]:
    """For a beam that is not written out, and has the parameters `length` and EI."""
    start = {"x": 0.0, "xi": 0.0}
    yield Refusal("*", start | {length: 1e13, "EI": 1e30}, "it is too long for these units")
    yield Refusal("*", start | {"EI": 1e30}, "it is too stiff for these units")


def _end(beam: Beam, side: int) -> Callable[[Mapping[str, Any]], Any]:
    names, bare = (
        [symbol.name for symbol in beam.parameters],
        replace(beam, supports=(), hinges=(), masses=()),
    )

    @cache
    def end(n: float, *values: float) -> float:
        layout = BeamLayout(bare, int(n), dict(zip(names, values, strict=True)))
        return layout.number((layout.start, layout.end)[side])

    return lambda inputs: np.vectorize(end)(inputs.get("n", 1), *(inputs[name] for name in names))


def _index_limits(
    instance: BeamInstance, support: BeamEntry, names: Sequence[str]
) -> Iterator[Limit | Refusal]:
    counters = ["n"] * instance.beam.uses_n + [loop.name for loop in support.loops]

    def bound(tree: Any) -> Callable[[Mapping[str, Any]], Any]:
        def value(*numbers: float) -> float:
            return float(evaluator(tree)(dict(zip(counters, map(int, numbers), strict=True))))

        return lambda inputs: np.vectorize(value)(*(inputs[name] for name in counters))

    if isinstance(support.when, int) and len(support.loops) == 1:
        loop = support.loops[0]
        yield Limit(loop.name, bound(loop.low), bound(loop.high), functions=names)
    elif len(support.loops) == 1:
        present = {s.indices[0] for s in instance.layout.supports if s.entry is support}
        absent = sorted(
            set(range(min(present, default=0) - 1, max(present, default=0) + 2)) - present
        )
        for name in names:
            yield Refusal(
                name, instance.inputs | {support.loops[0].name: absent}, "there is no such support"
            )


def _disordered(instance: BeamInstance, layout: BeamLayout) -> Iterator[dict[str, float]]:
    """Yield, for each pair of neighbouring points that can change places, values where they do."""
    for length in dict.fromkeys(b.at - a.at for a, b in pairwise(layout.nodes)):
        trials = (
            {symbol: factor * layout.values[symbol]}
            for factor in (2, 10, 1000)
            for symbol in layout.beam.parameters
        )
        for trial in trials if length.is_Add else ():
            if length.xreplace(layout.values | trial) < 0:
                yield instance.inputs | {
                    symbol.name: float(value) for symbol, value in trial.items()
                }
                break
