"""The instances and values at which a truss is checked. They follow from its description alone."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...problems.errors import InputError
from ...problems.expressions import Number, Operation, Tree, names_in
from ...problems.parameters import are_within
from ...problems.truss import Truss
from ...problems.truss.growth import growth
from ...problems.truss.layout import Instance, Layout, instances
from .model import TrussModel

SUCCESSIVE = 12  # values of n from the least, so that every short period is met
LARGEST_N = 100
MOST_BARS = 5000  # in the largest model
SETS_OF_ONE = 8  # sets of values for a truss that is no family
_SMALL_NUMBER = 30
_ALWAYS_ASSURED = 24  # values of n past the least


def models(truss: Truss, random: np.random.Generator) -> Iterator[TrussModel]:
    """The first has the file's own values of the parameters."""
    for k, instance in enumerate(_instances(truss, random)):
        yield random_model(truss, instance, random, is_own=k == 0)


def random_model(
    truss: Truss, instance: Instance, random: np.random.Generator, *, is_own: bool = False
) -> TrussModel:
    values = {name: random.uniform(0.6, 2) for name in (*truss.lengths, *truss.factors, "P", "EA")}
    values["EA"] *= fitting_rigidity(truss)
    layout = Layout(truss, instance)
    if not is_own:
        with suppress(InputError):  # other values may leave a root's range
            others = _other_parameters(truss, random)
            if (
                (model := TrussModel(truss, instance, values | others, layout)).structure.rigidities
                > 0
            ).all():
                return model
    return TrussModel(truss, instance, values, layout)


def _other_parameters(truss: Truss, random: np.random.Generator) -> dict[str, float]:
    """One that is zero gets a size, and one that may be negative is so half of the time."""
    symbols = truss.parameter_symbols
    moved = {name: (x or 0.1) * random.uniform(0.85, 1) for name, x in truss.parameters.items()}
    turned = {
        k: -x for k, x in moved.items() if not symbols[k].is_nonnegative and random.random() < 0.5
    }
    raised = {name: x * 1.2 for name, x in moved.items()}
    for trial in (moved | turned, moved, raised):
        if are_within(truss.limits, {symbols[name]: x for name, x in trial.items()}):
            return trial
    return {}


def fitting_rigidity(truss: Truss) -> float:
    """Return a power of ten for EA at which the bars and the springs both count."""
    sizes = [
        truss.general_units[x.unit] * (x.multiple if isinstance(x.multiple, Number) else 1)
        for x in truss.springs
    ]
    return float(10.0 ** round(np.mean([math.log10(x) for x in sizes]) + 1)) if sizes else 1.0


def assured_n(truss: Truss) -> float:
    """Return the n up to which every function must answer.

    A pattern can change late only by a large number in the file, a long period, or an expression
    that is not linear in what grows. The range of such a file may end early.
    """
    periods = set()
    for entry in truss.entries:
        fixed = {name for name, low, high in entry.loops if not names_in(low, high)}
        bounds = (bound for loop in entry.loops for bound in loop[1:])
        coordinates = (tree for point in entry.points for tree in point.values())
        for tree in (entry.when, *entry.amounts, *bounds, *coordinates):
            periods.add(_period(tree, fixed))
    return math.inf if 0 < math.lcm(*periods) <= _SMALL_NUMBER else truss.n_min + _ALWAYS_ASSURED


def _period(tree: Tree, fixed: set[str]) -> int:
    """Return a multiple of the period of its remainders and fractions, or 0 if it is not plain."""
    if isinstance(tree, str):
        return 1
    if not isinstance(tree, Operation):
        return tree.denominator * (abs(tree.numerator) <= _SMALL_NUMBER)
    first, last = tree.operands[0], tree.operands[-1]
    grows = [bool(names_in(operand) - fixed) for operand in tree.operands]
    inner = math.lcm(*(_period(operand, fixed) for operand in tree.operands))
    if tree.name == "**" and any(grows):
        return 2 * inner * (first == -1)
    if tree.name in ("/", "//", "%"):
        return inner * abs(last.numerator) if isinstance(last, Number) else inner * (not grows[1])
    return 0 if tree.name == "*" and all(grows) else inner


def _instances(truss: Truss, random: np.random.Generator) -> Iterator[Instance]:
    if not truss.is_family:
        yield from [()] * SETS_OF_ONE
        return
    first, *small = range(truss.n_min, truss.n_min + SUCCESSIVE)
    largest = max(int(min(LARGEST_N, growth(truss).largest_n(MOST_BARS))), small[-1] + 9)
    large = [*random.integers(small[-1] + 1, largest, 4).tolist(), largest]
    for n in dict.fromkeys([first, *large, *small]):
        if every := instances(truss, n):
            picks = {0, len(every) - 1, *random.integers(len(every), size=3).tolist()}
            yield from (every[k] for k in sorted(picks))
