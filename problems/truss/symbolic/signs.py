"""Where a polynomial in the whole numbers is negative, zero or positive."""

import math
from collections.abc import Iterable
from itertools import combinations, islice, pairwise
from typing import Any

from flint import fmpq_mat, fmpq_poly

from .lattice import LETTERS, Lattice, Polynomial, Region, UndecidedError

Signs = dict[int, Region]  # with no empty region

_MOST_CORNERS = 60
_LARGEST_ROOT = 1e12  # that floats place to within 1


def signs(lattice: Lattice, polynomial: Polynomial, region: Region) -> Signs:
    """Return the parts of the region by sign, or raise UndecidedError."""
    if polynomial.is_constant():
        return {_sign(polynomial.leading_coefficient() if polynomial else 0): region}
    if polynomial.total_degree() == 1:
        halves = {-1: "<", 0: "=", 1: ">"}.items()
        parts = ((sign, region & lattice.where(polynomial, x)) for sign, x in halves)
        return {sign: part for sign, part in parts if not part.is_empty()}
    content, factors = polynomial.factor()
    found = {_sign(content): region}
    for factor, power in factors:
        found = _gathered(
            (sign * own**power, piece)
            for sign, part in found.items()
            for own, piece in (_of_factor(lattice, factor, part) if sign else {0: part}).items()
        )
    return found


def zeros(lattice: Lattice, polynomial: Polynomial, region: Region) -> Region:
    if polynomial.is_constant():
        return lattice.nothing if polynomial else region
    if polynomial.total_degree() == 1:
        return region & lattice.where(polynomial, "=")
    return signs(lattice, polynomial, region).get(0, lattice.nothing)


def _of_factor(lattice: Lattice, factor: Polynomial, region: Region) -> Signs:
    if factor.total_degree() == 1:
        return signs(lattice, factor, region)
    if len(variables := lattice.used(factor)) == 1:
        return _in_one_variable(lattice, factor, variables[0], region)
    found: list[tuple[int, Region]] = []
    for cell in lattice.cells(region):
        if (plain := lattice.substituted(factor, lattice.equalities(cell))) != factor:
            found += signs(lattice, plain, cell).items()
        elif sign := _sign_from_a_corner(lattice, factor, cell):
            found.append((sign, cell))
        elif planes := lattice.planes(cell, variables):
            found += [x for plane in planes for x in signs(lattice, factor, plane).items()]
        else:
            raise UndecidedError("it turns on a curve in the whole numbers, not on straight lines")
    return _gathered(found)


def _in_one_variable(lattice: Lattice, factor: Polynomial, k: int, region: Region) -> Signs:
    """The roots are irrational, and the sign is found exactly on both sides of each."""
    coefficients = {powers[LETTERS + k]: c for powers, c in factor.terms()}
    plain = fmpq_poly([coefficients.get(power, 0) for power in range(max(coefficients) + 1)])
    roots = [float(root.real.mid()) for root, _ in plain.complex_roots() if root.imag == 0]
    if max(map(abs, roots), default=0) > _LARGEST_ROOT:
        raise UndecidedError("it turns on a root past 1e12")
    cuts = sorted({math.floor(root) + step for root in roots for step in (-1, 0, 1)}) or [0]
    up_to = [region & lattice.where(lattice.variables[k] - cut, "<=") for cut in cuts]
    parts = (upper - lower for lower, upper in pairwise([lattice.nothing, *up_to, region]))
    return _gathered(zip((_sign(plain(x)) for x in (*cuts, cuts[-1] + 1)), parts, strict=True))


def _sign_from_a_corner(lattice: Lattice, factor: Polynomial, cell: Region) -> int:
    """Measured from some of the cell's faces, all coefficients may have one sign. Else 0."""
    variables = lattice.used(factor)
    shadow = lattice.without(cell, set(range(lattice.count)) - set(variables))
    faces = list(lattice.faces(shadow.remove_divs().polyhedral_hull().to_set()))
    origin = [0] * len(lattice.generators)
    for corner in islice(combinations(faces, len(variables)), _MOST_CORNERS):
        slopes = fmpq_mat([[x.derivative(LETTERS + k)(*origin) for k in variables] for x in corner])
        if slopes.det():
            steps = [
                lattice.variables[k] - x(*origin) for k, x in zip(variables, corner, strict=True)
            ]
            rows = zip(variables, slopes.inv().tolist(), strict=True)
            images = {k: sum(c * x for c, x in zip(row, steps, strict=True)) for k, row in rows}
            moved = lattice.substituted(factor, images)
            if len(found := {_sign(c) for c in (moved(*origin), *moved.coeffs())}) == 1:
                return found.pop()
    return 0


def _gathered(parts: Iterable[tuple[int, Region]]) -> Signs:
    found: Signs = {}
    for sign, part in parts:
        if not part.is_empty():
            found[sign] = (found[sign] | part).coalesce() if sign in found else part
    return found


def _sign(number: Any) -> int:
    return int(number > 0) - int(number < 0)
