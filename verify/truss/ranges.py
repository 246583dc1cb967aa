"""The points that each function must refuse, from the description and the model."""

from collections.abc import Iterator, Sequence
from itertools import product

from ...problems.truss import Truss
from ...problems.truss.layout import m_values
from ..findings import Refusal
from .calling import MASS, Function, Inputs, columns, index_inputs, named
from .model import TrussModel
from .results import Expectation

_MOST_BARS = 200  # of the instances whose absent bars are tried


def range_findings(
    truss: Truss,
    name: str,
    function: Function,
    points: Sequence[Expectation],
    solvable: Sequence[TrussModel],
    mechanisms: Sequence[TrussModel],
) -> Iterator[Refusal]:
    inside = points[0].inputs
    outside = {
        "the instance is not in the family": list(_outside_family(truss, points)),
        "a size is not positive": list(_not_positive(truss, function, inside)),
        "there is no such bar or support": [
            x for model in solvable[:8] for x in _absent(name, model)
        ],
        "the stiffness matrix is singular": [
            x for model in mechanisms for x in _present(name, model, inside)
        ],
    }
    for reason, rows in outside.items():
        if rows:
            yield Refusal(name, columns(truss, function, rows), reason)


def _outside_family(truss: Truss, points: Sequence[Expectation]) -> Iterator[Inputs]:
    for inputs in (points[0].inputs, points[len(points) // 2].inputs) if truss.is_family else ():
        yield from ({**inputs, "n": n} for n in (truss.n_min - 1, inputs["n"] + 0.5))
        if truss.m:
            every = m_values(truss, int(inputs["n"]))
            yield from (
                {**inputs, "m": m} for m in (every.start - 1, every.stop, inputs["m"] + 0.5)
            )


def _not_positive(truss: Truss, function: Function, inside: Inputs) -> Iterator[Inputs]:
    positive = (name for name, symbol in truss.parameter_symbols.items() if symbol.is_positive)
    for name, sign in product((*truss.lengths, *positive, *truss.factors, "EA", MASS), (0, -1)):
        if name in inside:
            changed = {**inside, name: sign * inside[name]}
            if named(truss, function, changed) != named(truss, function, inside):
                yield changed


def _indices(name: str, model: TrussModel) -> set[tuple[int, ...]] | None:
    """Return the indices that a function has for an instance, or None if it takes none."""
    truss = model.truss
    for case in truss.loads:
        for probe, curve in truss.curves.items():
            if name == f"{probe}_{case}":
                return {indices for indices, _ in model.layout.places(curve)}
        for group, entries in truss.groups.items():
            if name == f"force_{group}_{case}":
                return {bar.indices for bar in model.layout.bars if bar.entry in entries}
        for reaction, (entry, _) in truss.reactions.items():
            if name == f"reaction_{reaction}_{case}":
                return {indices for indices, _ in model.layout.places(truss.elements[entry])}
    return None


def _absent(name: str, model: TrussModel) -> Iterator[Inputs]:
    present = _indices(name, model) if len(model.layout.bars) <= _MOST_BARS else None
    beside = {
        (*x[:k], x[k] + step, *x[k + 1 :])
        for x in present or ()
        for k in range(len(x))
        for step in (-1, 1)
    }
    return (model.inputs | index_inputs(indices) for indices in sorted(beside - (present or set())))


def _present(name: str, model: TrussModel, inside: Inputs) -> Iterator[Inputs]:
    """Yield a point of this instance with the same arguments as `inside`."""
    present = _indices(name, model)
    for indices in [()] if present is None else sorted(present)[:1]:
        given = model.inputs | index_inputs(indices)
        yield {key: given.get(key, value) for key, value in inside.items()}
