"""The few named ratios in which a redundant frame's forces are written."""

from collections.abc import Iterable

import sympy as sp

from ..algebra.shortening import factored, length
from .member import MemberStatics
from .notation import Notation

_LETTERS = {"EI": "kappa", "EA": "nu", "GA": "gamma", "spring": "rho", "rotational": "rho"}
_LONGEST_UNNAMED = 4  # signs of a ratio of lengths


class Ratios:
    """Flexibilities are measured by the `reference`, size over EI of the first member that bends.

    In a determinate frame they are left as they are.
    """

    def __init__(
        self, members: Iterable[MemberStatics], notation: Notation, *, is_redundant: bool
    ) -> None:
        self._notation, self._is_redundant = notation, is_redundant
        first = min(members, key=lambda member: "EI" not in member.compliances)
        self._square = first.path.size**2
        own = first.compliances
        reference = own["EI"] if "EI" in own else own["EA"] / self._square
        self.reference = reference.as_coeff_Mul()[1] if is_redundant else sp.S.One
        self.named: dict[sp.Expr, sp.Symbol] = {}
        skeleton = notation.frame.skeleton
        self._lengths = sp.Tuple(*(skeleton.units[unit] for _, unit in skeleton.slots)).free_symbols

    def relative(self, key: str, compliance: sp.Expr) -> sp.Expr:
        """Return a flexibility over the reference. As in the handbooks, kappa is a stiffness."""
        if not self._is_redundant:
            return compliance
        if key == "EI":
            return 1 / self._name(key, self.reference / compliance)
        square = sp.S.One if key == "rotational" else self._square
        return square * self._name(key, compliance / (self.reference * square))

    def _name(self, key: str, ratio: sp.Expr) -> sp.Expr:
        number, rest = factored(ratio).as_independent(*ratio.free_symbols, as_Add=False)
        if self._notation.number(rest) < 0:
            number, rest = -number, self._notation.short(-rest)
        is_geometric = rest.free_symbols <= self._lengths | set(self._notation.steps.where)
        if rest.is_Atom or (is_geometric and length(rest) <= _LONGEST_UNNAMED):
            return number * rest
        if rest not in self.named:
            self.named[rest] = self._notation.steps.named(_LETTERS[key], rest, positive=True)
        return number * self.named[rest]
