"""How a family grows with n: in its number of bars, and in its span."""

import math
from fractions import Fraction
from typing import NamedTuple

from .description import Truss
from .layout import Layout, instances


class Growth(NamedTuple):
    """The truss has so many `bars` at this n, and their number grows as n**degree."""

    n: int
    bars: int
    degree: float

    def bars_at(self, n: int) -> float:
        return float(self.bars * (n / self.n) ** self.degree)

    def largest_n(self, most: int) -> float:
        """Return the n at which it reaches that many bars."""
        return float(self.n * (most / self.bars) ** (1 / max(self.degree, 0.1)))


class PanelSpan(NamedTuple):
    """The truss spans about `rate` times n times the length."""

    length: str
    rate: Fraction


def growth(truss: Truss) -> Growth:
    n = 2 * max(truss.n_min, 3)
    small, large = (len(x.bars) if (x := _layout(truss, k)) else 0 for k in (n, 2 * n))
    return Growth(2 * n, max(large, 1), math.log2(large / small) if small and large else 1)


def span(truss: Truss) -> PanelSpan | None:
    """Return the first length of which the truss spans a number that grows as n."""
    n, step = truss.n_min + 6, 6
    layouts = [_layout(truss, k) for k in (n, n + step, n + 2 * step)]
    for k, (_, unit) in enumerate(truss.slots):
        places = [[joint[k] for joint in x.joints] if x else [0] for x in layouts]
        near, middle, far = (max(each) - min(each) for each in places)
        rate = Fraction(far - near, 2 * step)
        if unit in truss.lengths and rate > 0 and far - middle == middle - near:
            return PanelSpan(unit, rate)
    return None


def _layout(truss: Truss, n: int) -> Layout | None:
    every = instances(truss, n, widest=n)
    return Layout(truss, every[-1]) if every else None
