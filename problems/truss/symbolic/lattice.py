"""Sets of whole-number points (n, m, indices...), bounded by linear forms and congruences.

Every question about such sets can be decided, and isl decides it. All sets share one space, and
a variable that a set does not mention is free.
"""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

try:
    import islpy as isl
except ImportError:  # it has no wheel for Windows
    isl = None

Region = Any  # an isl set
Polynomial = Any  # of FLINT, in the letters and the variables

LETTERS = 56  # lengths, parameters, roots and powers
LONGEST_PERIOD = 60
WIDEST_SLAB = 40  # planes, in a set that is taken plane by plane
MOST_STEPS = 100_000  # a count and not a time, so that every machine gives up at the same place
_SET, _DIV, _IN = (isl and getattr(isl.dim_type, name) for name in ("set", "div", "in_"))


class UndecidedError(Exception):
    """The question lies outside what can be decided here. The message completes "since ..."."""


class Lattice:
    """The variables, by position. An equality is always solved for the last that it holds."""

    def __init__(self, count: int) -> None:
        if isl is None:
            raise UndecidedError(
                "the proof needs islpy, which is not installed: run pip install islpy, on Windows "
                "with a C++ compiler or in WSL"
            )
        self.count = count
        self.ring = fmpq_mpoly_ctx.get(("v", LETTERS + count), "lex")
        self.generators = self.ring.gens()
        self.variables = self.generators[LETTERS:]
        self._space = f"[{', '.join(f'x{k}' for k in range(count))}]"
        self._halves: dict[str, Region] = {}
        self._solved: dict[str, dict[int, Polynomial]] = {}
        self._steps = 0
        self.everything, self.nothing = self._region("true"), self._region("false")

    def step(self, cost: int = 1) -> None:
        self._steps += cost
        if self._steps > MOST_STEPS:
            raise UndecidedError("it has too many cases")

    def charge(self, first: Region, second: Region) -> None:
        """Count what it costs to take one region from another, which grows fast with its parts."""
        self.step((first.n_basic_set() * second.n_basic_set()) * (first.n_basic_set() + 1))

    def where(self, linear: Polynomial, relation: str) -> Region:
        """Return the points at which a linear form is `relation` zero."""
        return self._region(f"{self._text(linear)} {relation} 0")

    def congruent(self, linear: Polynomial, rest: int, modulus: int) -> Region:
        """The form must have whole coefficients."""
        return self._region(f"({self._text(linear)}) mod {modulus} = {rest}")

    def union(self, regions: Iterable[Region]) -> Region:
        return reduce(isl.Set.union, regions, self.nothing).coalesce()

    def without(self, region: Region, variables: Iterable[int]) -> Region:
        """Return the points for which some values of these variables lie in the region."""
        for variable in variables:
            region = region.eliminate(_SET, variable, 1)
        return region.coalesce()

    def swapped(self, region: Region, first: Sequence[int], second: Sequence[int]) -> Region:
        pairs = dict(zip((*first, *second), (*second, *first), strict=True))
        return self._preimage(region, {k: f"x{other}" for k, other in pairs.items()})

    def shifted(self, region: Region, variable: int, step: int) -> Region:
        """Return the points that lie in the region once a variable has taken a step."""
        return self._preimage(region, {variable: f"x{variable} + {step}"})

    def cells(self, region: Region) -> list[Region]:
        """Return disjoint parts that are convex but for congruences."""
        self.step()
        parts = (region if region.n_basic_set() < 2 else region.make_disjoint()).get_basic_sets()
        return [part.to_set() for part in parts if not part.is_empty()]

    def used(self, polynomial: Polynomial) -> list[int]:
        return [k for k, degree in enumerate(polynomial.degrees()[LETTERS:]) if degree > 0]

    def substituted(self, polynomial: Polynomial, values: dict[int, Polynomial]) -> Polynomial:
        if values.keys().isdisjoint(self.used(polynomial)):
            return polynomial
        images = (values.get(k, x) for k, x in enumerate(self.variables))
        return polynomial.compose(*self.generators[:LETTERS], *images)

    def equalities(self, region: Region) -> dict[int, Polynomial]:
        """Return the variables that earlier ones fix throughout the region."""
        self.step()
        hull = region.affine_hull().remove_divs()
        if (key := str(hull)) not in self._solved:
            rows = self._rows(hull.equalities_matrix)
            terms = [*self.variables[::-1], self.ring.constant(1)]
            echelon = (
                fmpq_mat([[*row[-2::-1], row[-1]] for row in rows]).rref()[0] if rows else None
            )
            self._solved[key] = {}
            for row in echelon.tolist() if echelon else ():
                if (first := next((k for k, x in enumerate(row[:-1]) if x), None)) is not None:
                    form = sum(x * term for x, term in zip(row, terms, strict=True))
                    self._solved[key][self.count - 1 - first] = terms[first] - form
        return self._solved[key]

    def faces(self, region: Region) -> Iterator[Polynomial]:
        """Yield the forms that bound the region's parts and are not negative there."""
        for part in region.remove_divs().get_basic_sets():
            for matrix in (part.inequalities_matrix, part.equalities_matrix):
                for *row, constant in self._rows(matrix):
                    terms = (c * x for c, x in zip(row, self.variables, strict=True) if c)
                    yield sum(terms, self.ring.constant(constant))

    def extent(self, region: Region, linear: Polynomial) -> tuple[float, float]:
        """Return the least and the greatest value of a form with whole coefficients."""
        form = isl.Aff(f"{{ {self._space} -> [({self._text(linear)})] }}")
        low, high = region.min_val(form), region.max_val(form)
        return (
            low.to_python() if low.is_int() else -math.inf,
            high.to_python() if high.is_int() else math.inf,
        )

    def planes(self, cell: Region, variables: Collection[int]) -> list[Region]:
        """Cut a cell that is thin in one of these variables into planes, or return none."""
        self.step(5)
        slabs = []
        for face in self.faces(cell):
            if not set(self.used(face)).isdisjoint(variables):
                low, high = self.extent(cell, face)
                if 0 < high - low < WIDEST_SLAB:
                    slabs.append((face, range(int(low), int(high) + 1)))
        face, levels = min(slabs, key=lambda slab: len(slab[1]), default=(0, range(0)))
        parts = (cell & self.where(face - level, "=") for level in levels)
        return [part for part in parts if not part.is_empty()]

    def period(self, region: Region, variables: Iterable[int] | None = None) -> int:
        """Return a shift of these variables, or of any, that keeps the region's congruences."""
        period, variables = 1, list(range(self.count) if variables is None else variables)
        for part in region.compute_divs().get_basic_sets():
            slopes: list[list[Any]] = []
            for form in map(part.get_div, range(part.dim(_DIV))):
                inner = [_number(form.get_coefficient_val(_DIV, k)) for k in range(len(slopes))]
                slopes.append(
                    [
                        _number(form.get_coefficient_val(_IN, variable))
                        + sum(c * each[k] for c, each in zip(inner, slopes, strict=True))
                        for k, variable in enumerate(variables)
                    ]
                )
            period = math.lcm(period, *(int(x.q) for each in slopes for x in each))
        return period

    def ends(self, region: Region, variable: int, *, is_last: bool) -> list[tuple[Region, Any]]:
        """Return, in cases, a variable's first or last value as a form in the others."""
        self.step(10)
        values = isl.Map(f"{{ {self._space} -> [x{variable}] }}").intersect_domain(region)
        values = values.eliminate(_IN, variable, 1)
        end = values.lexmax_pw_multi_aff() if is_last else values.lexmin_pw_multi_aff()
        pieces = end.get_pw_aff(0).get_pieces()
        return [case for part, form in pieces for case in self._plain(form, part)]

    def floors(self, value: Polynomial, region: Region) -> Iterator[tuple[Region, Polynomial]]:
        """Yield, by remainders, the polynomials that a polynomial rounds down to."""
        constant = value(*[0] * len(self.generators))
        period = math.lcm(*(int(c.q) for c in (value - constant).coeffs()))
        if period > LONGEST_PERIOD:
            raise UndecidedError(f"its remainders repeat only with period {period}")
        if value.total_degree() <= 1:
            whole = (value - constant) * period
            classes = [
                (region & self.congruent(whole, rest, period), constant + fmpq(rest, period))
                for rest in range(period)
            ]
        else:
            classes = [(region, value)]
            for k in self.used(value):
                self.step(len(classes) * period * 20)
                classes = [
                    (
                        part & self.congruent(self.variables[k], rest, period),
                        x.subs({LETTERS + k: rest}),
                    )
                    for part, x in classes
                    for rest in range(period)
                ]
            classes = [(part, x(*[0] * len(self.generators))) for part, x in classes]
        for part, example in classes:
            if not part.is_empty():
                yield part, value - (example - example.floor())

    def first_point(self, region: Region, variables: Iterable[int]) -> dict[int, int]:
        """Return the least values of some variables, each of which must have a lower limit."""
        point = {}
        for k in variables:
            point[k] = int(self.extent(region, self.variables[k])[0])
            region = region & self.where(self.variables[k] - point[k], "=")
        return point

    def words(self, region: Region, names: dict[int, str], given: Region = None) -> str:
        """Return the conditions of a region, but for those that are `given`."""
        plain = (region if given is None else region.gist(given)).coalesce()
        text = str(plain.move_dims(isl.dim_type.param, 0, _SET, 0, self.count))
        condition = text.partition(":")[2].strip(" }")
        return re.sub(r"x(\d+)", lambda found: names.get(int(found[1]), found[0]), condition)

    def _plain(self, form: Any, region: Region) -> list[tuple[Region, Polynomial]]:
        """Return a form of isl, which may hold rounded quotients, as linear forms in cases."""
        numbers = (_number(form.get_coefficient_val(_IN, k)) for k in range(self.count))
        linear = sum(c * x for c, x in zip(numbers, self.variables, strict=True))
        cases = [(region, linear + _number(form.get_constant_val()))]
        for k in range(form.dim(_DIV)):
            if factor := _number(form.get_coefficient_val(_DIV, k)):
                cases = [
                    (piece, total + factor * rounded)
                    for outer, total in cases
                    for part, quotient in self._plain(form.get_div(k), outer)
                    for piece, rounded in self.floors(quotient, part)
                ]
        return cases

    def _preimage(self, region: Region, images: dict[int, str]) -> Region:
        image = ", ".join(images.get(k, f"x{k}") for k in range(self.count))
        return region.preimage_multi_aff(isl.MultiAff(f"{{ {self._space} -> [{image}] }}"))

    def _region(self, condition: str) -> Region:
        self.step()
        if condition not in self._halves:
            self._halves[condition] = isl.Set(f"{{ {self._space} : {condition} }}")
        return self._halves[condition]

    def _text(self, linear: Polynomial) -> str:
        """Return a positive multiple of the form that has whole coefficients."""
        scale = math.lcm(*(int(c.q) for c in linear.coeffs()))
        terms = (
            f"{c * scale}*x{powers.index(1) - LETTERS}" if any(powers) else str(c * scale)
            for powers, c in linear.terms()
        )
        return " + ".join(terms) or "0"

    def _rows(self, matrix_of: Any) -> list[list[int]]:
        matrix = matrix_of(_SET, isl.dim_type.cst, isl.dim_type.param, _DIV)
        return [
            [matrix.get_element_val(row, k).to_python() for k in range(self.count + 1)]
            for row in range(matrix.rows())
        ]


def _number(value: Any) -> Any:
    return fmpq(str(value))
