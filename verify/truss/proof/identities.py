"""Decides that a value is zero at every point of a region."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from ....problems.truss.symbolic.cases import Cases, merged
from ....problems.truss.symbolic.incidence import Incidence
from ....problems.truss.symbolic.lattice import Region, UndecidedError
from ....problems.truss.symbolic.ring import Value
from ....problems.truss.symbolic.vanishing import is_surely_nonzero

MOST_TRIES = 12  # instances, in the search for a counterexample
MOST_GAPS = 8


class DisprovedError(UndecidedError):
    """An identity is false at an instance."""


class Exemption(NamedTuple):
    """The instances with one n, or those on a line in n and m, as a condition."""

    first: int  # n
    holds: sp.Basic


class GapError(UndecidedError):
    """A step fails only in a few `gaps`."""

    def __init__(self, message: str, gaps: list[Exemption]) -> None:
        super().__init__(message)
        self.gaps = gaps


def confirm_zero(layout: Incidence, value: Value, region: Region) -> None:
    """Return if the value is zero throughout the region, and else raise UndecidedError.

    A cell's equalities are put in. What is left must vanish term by term, unless the cell is so
    thin that it can be taken plane by plane.
    """
    algebra, lattice = layout.algebra, layout.lattice
    for cell in lattice.cells(region) if value else ():
        if rest := algebra.restricted(algebra.of(value.top), cell):
            if not (planes := lattice.planes(cell, algebra.variables_in(rest.top))):
                _refute(layout, rest, cell)
            for plane in planes:
                confirm_zero(layout, rest, plane)


def confirm_sum_zero(layout: Incidence, terms: Cases, domain: Region) -> None:
    """Confirm that terms, each of which counts only in its own region, add up to zero."""
    for region, rest in total(terms, domain, layout.algebra.zero):
        confirm_zero(layout, rest, region)


def require_none(layout: Incidence, region: Region, fault: str) -> None:
    """Raise UndecidedError with the fault and its first n, unless the region is empty."""
    lattice, gaps, rest = layout.lattice, list[Exemption](), layout.instances_with(region)
    n, m = sp.symbols("n m", integer=True)
    for cell in lattice.cells(rest) if layout.truss.m else ():
        if (fixed := lattice.equalities(cell)).keys() == {1}:
            first, line = lattice.first_point(cell, [0])[0], layout.algebra.of(fixed[1])
            level = layout.algebra.as_sympy(line).xreplace({layout.algebra.names[0]: n})
            gaps.append(Exemption(first, sp.Eq(m, level) & (n >= first)))
            rest -= cell
    while not rest.is_empty() and len(gaps) <= MOST_GAPS:
        first = lattice.first_point(rest, [0])[0]
        gaps.append(Exemption(first, sp.Eq(n, first)))
        rest &= lattice.where(lattice.variables[0] - first, ">")
    sizes = sorted(gap.first for gap in gaps)
    if len(gaps) > MOST_GAPS:
        raise UndecidedError(f"{fault}, first at n = {sizes[0]}")
    if any(gap.holds.has(m) for gap in gaps):
        raise GapError(f"{fault}, first at n = {sizes[0]}", gaps)
    if gaps:
        raise GapError(f"{fault} at n = {', '.join(map(str, sizes))}", gaps)


def total(terms: Iterable[tuple[Region, Value]], domain: Region, zero: Value) -> Cases:
    """Return the sum of terms, each of which counts only in its own region."""
    alike: dict[str, tuple[Region, Value]] = {}
    for region, value in terms:
        key = str(region)
        alike[key] = region, alike.get(key, (region, zero))[1] + value
    cases = [] if domain.is_empty() else [(domain, zero)]
    for region, value in alike.values():
        split = []
        for part, x in cases:
            if not value or (inside := part & region).is_empty():
                split.append((part, x))
                continue
            zero.algebra.lattice.charge(region, part)
            split.append((inside.coalesce(), x + value))
            if not (outside := part - region).is_empty():
                split.append((outside.coalesce(), x))
        zero.algebra.lattice.step(len(split) // 8)
        cases = merged(split)
    return cases


def _refute(layout: Incidence, value: Value, cell: Region) -> None:
    algebra, lattice = layout.algebra, layout.lattice
    variables = sorted({*layout.counters, *algebra.variables_in(value.top)})
    for _ in range(MOST_TRIES):
        if cell.is_empty():
            break
        point = lattice.first_point(cell, variables)
        images = {k: lattice.ring.constant(x) for k, x in point.items()}
        there = algebra.substituted(value, images, cell).top
        if there and not algebra.variables_in(there) and is_surely_nonzero(algebra, there):
            instance = (f"{name} = {point[k]}" for k, name in enumerate(layout.truss.counters))
            raise DisprovedError(f"it is false at {', '.join(instance)}")
        cell &= lattice.where(lattice.variables[0] - point[0], ">")
    raise UndecidedError("an identity does not reduce to zero")
