"""The members and values at which a truss is checked. They follow from its description alone."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...problems.errors import InputError
from ...problems.expressions import Number, Operation, Tree, names_in
from ...problems.truss import Truss
from ...problems.truss.growth import growth
from ...problems.truss.layout import Layout, Member, members
from .model import Model

SUCCESSIVE = 12  # values of n from the least, so that every short period is met
LARGEST_N = 100
MOST_BARS = 5000  # in the largest model
SETS_OF_ONE = 8  # sets of values for a truss that is no family
_SMALL_NUMBER = 30


def models(truss: Truss, random: np.random.Generator) -> Iterator[Model]:
    """The first has the file's own values of the parameters."""
    for k, member in enumerate(_members(truss, random)):
        yield random_model(truss, member, random, is_own=k == 0)


def random_model(
    truss: Truss, member: Member, random: np.random.Generator, *, is_own: bool = False
) -> Model:
    values = {name: random.uniform(0.6, 2) for name in (*truss.lengths, *truss.factors, "P", "EA")}
    values["EA"] *= fitting_rigidity(truss)
    layout = Layout(truss, member)
    if not is_own:
        with suppress(InputError):  # other values may leave a root's range
            others = {name: x * random.uniform(0.85, 1) for name, x in truss.parameters.items()}
            if (
                (model := Model(truss, member, values | others, layout)).structure.rigidities > 0
            ).all():
                return model
    return Model(truss, member, values, layout)


def fitting_rigidity(truss: Truss) -> float:
    """Return a power of ten for EA at which the bars and the springs both count."""
    sizes = [
        truss.general_units[x.unit] * (x.multiple if isinstance(x.multiple, Number) else 1)
        for x in truss.springs
    ]
    return float(10.0 ** round(np.mean([math.log10(x) for x in sizes]) + 1)) if sizes else 1.0


def assured_n(truss: Truss) -> float:
    """Return the n up to which every function must answer.

    A pattern can change late only by a large number in the file, or by an n in a divisor or an
    exponent. The range of such a file may end early.
    """
    trees = [
        tree
        for entry in truss.entries
        for tree in (
            entry.when,
            *entry.amounts,
            *(x for loop in entry.loops for x in loop[1:]),
            *(x for point in entry.points for x in point.values()),
        )
    ]
    return math.inf if all(map(_is_plain, trees)) else truss.n_min + SUCCESSIVE


def _is_plain(tree: Tree) -> bool:
    if not isinstance(tree, Operation):
        return isinstance(tree, str) or max(abs(tree.numerator), tree.denominator) <= _SMALL_NUMBER
    is_variable = tree.name in ("//", "%", "**") and names_in(tree.operands[1])
    return (not is_variable or tree.operands[0] == -1) and all(map(_is_plain, tree.operands))


def _members(truss: Truss, random: np.random.Generator) -> Iterator[Member]:
    if not truss.is_family:
        yield from [()] * SETS_OF_ONE
        return
    first, *small = range(truss.n_min, truss.n_min + SUCCESSIVE)
    largest = max(int(min(LARGEST_N, growth(truss).largest_n(MOST_BARS))), small[-1] + 9)
    large = [*random.integers(small[-1] + 1, largest, 4).tolist(), largest]
    for n in dict.fromkeys([first, *large, *small]):
        if every := members(truss, n):
            picks = {0, len(every) - 1, *random.integers(len(every), size=3).tolist()}
            yield from (every[k] for k in sorted(picks))
