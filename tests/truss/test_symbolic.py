"""What "proved" rests on, against brute force over the small instances."""

import math
from itertools import product

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from closedform.problems.errors import InputError
from closedform.problems.expressions import Operation
from closedform.problems.tree_values import evaluator
from closedform.problems.truss import describe_truss
from closedform.problems.truss.layout import Layout
from closedform.problems.truss.symbolic.cases import Scope
from closedform.problems.truss.symbolic.incidence import Incidence
from closedform.problems.truss.symbolic.lattice import LETTERS, Lattice, UndecidedError
from closedform.problems.truss.symbolic.signs import signs
from closedform.problems.truss.symbolic.values import Algebra
from closedform.problems.truss.symbolic.vanishing import may_vanish

seeded = settings(max_examples=80, derandomize=True, deadline=None, database=None)
POINTS = [(n, i) for n in (1, 2, 3, 4, 7, 12, 31) for i in range(-2, n + 3)]
small = st.integers(-4, 4)
linear = st.tuples(small, small, st.integers(-9, 9))


def joined(names, left, right):
    return st.builds(lambda name, *both: Operation(name, both), st.sampled_from(names), left, right)


wholes = st.recursive(
    st.sampled_from(["n", "i"]) | small,
    lambda inner: (
        joined(["+", "-", "*", "min", "max", "<", "<=", "==", "!="], inner, inner)
        | joined(["//", "%"], inner, st.sampled_from([2, 3, 4, -3]))
        | joined(["**"], st.just(-1), inner)
        | inner.map(lambda x: Operation("abs", (x,)))
    ),
    max_leaves=6,
)


class Plane:
    """The points with n >= 1 and -2 <= i <= n + 2."""

    def __init__(self):
        self.lattice = lattice = Lattice(2)
        self.algebra, (self.n, self.i) = Algebra(lattice), lattice.variables
        faces = (self.n - 1, self.i + 2, self.n + 2 - self.i)
        first, second, third = (lattice.where(face, ">=") for face in faces)
        self.region = first & second & third
        self.scope = Scope(
            self.algebra, {"n": self.algebra.of(self.n), "i": self.algebra.of(self.i)}
        )

    def form(self, numbers):
        return numbers[0] * self.n + numbers[1] * self.i + numbers[2]

    def only(self, cases, point):
        (value,) = (value for region, value in cases if contains(self.lattice, region, point))
        return value


def contains(lattice, region, point):
    for variable, x in zip(lattice.variables, point, strict=False):
        region = region & lattice.where(variable - x, "=")
    return not region.is_empty()


def at(polynomial, point):
    return polynomial(*[0] * LETTERS, *point)


def decided(compute, *arguments):
    try:
        return compute(*arguments)
    except UndecidedError:
        return assume(False)


@seeded
@given(wholes)
def test_the_cases_of_an_expression_part_the_region_and_have_its_values(tree):
    plane = Plane()
    cases = decided(plane.scope.cases, tree, plane.region)
    holds = decided(plane.scope.where, tree, plane.region)
    for n, i in POINTS[::2]:
        expected, value = evaluator(tree)({"n": n, "i": i}), plane.only(cases, (n, i))
        assert at(value.top, (n, i)) == int(expected) * at(value.bottom, (n, i))
        assert contains(plane.lattice, holds, (n, i)) == bool(expected)


@seeded
@given(st.lists(linear, min_size=1, max_size=3), st.integers(-30, 30))
def test_the_signs_of_a_polynomial(factors, shift):
    plane = Plane()
    polynomial = math.prod(map(plane.form, factors)) + shift * (shift % 2)
    found = decided(signs, plane.lattice, polynomial, plane.region)
    for point in POINTS:
        value = at(polynomial, point)
        assert plane.only([(r, s) for s, r in found.items()], point) == (value > 0) - (value < 0)


@seeded
@given(linear, linear, st.integers(1, 4), st.booleans())
def test_the_ends_shadow_and_period_of_a_region(face, form, modulus, is_last):
    plane = Plane()
    lattice, face, form = plane.lattice, plane.form(face), plane.form(form)
    region = plane.region & lattice.where(face, ">=") & lattice.congruent(form, 0, modulus)
    ends = decided(lambda: lattice.ends(region, 1, is_last=is_last))
    for n in range(1, 14):
        inside = [
            i
            for i in range(-2, n + 3)
            if at(face, (n, i)) >= 0 and int(at(form, (n, i))) % modulus == 0
        ]
        assert contains(lattice, lattice.without(region, [1]), [n]) == bool(inside)
        if inside:
            assert at(plane.only(ends, [n]), (n, 0)) == inside[-is_last]
            step = lattice.period(region, [1])
            assert all(i + step in inside for i in inside if i + step <= inside[-1])


@seeded
@given(st.lists(st.tuples(linear, small, st.integers(1, 3)), min_size=1, max_size=2), small)
def test_a_root_and_its_zeros_have_the_true_values(factors, weight):
    plane = Plane()
    algebra, length = plane.algebra, plane.algebra.symbol("a", is_positive=True)
    square = algebra.one
    for form, multiple, power in factors:
        square *= (
            algebra.of(plane.form(form)) ** 2 + (length * algebra.of(multiple)) ** 2
        ) ** power
    root = decided(algebra.root, square, plane.region)
    value = root + algebra.of(weight)
    zeros = decided(may_vanish, algebra, value.top, plane.region)
    written = sp.lambdify([sp.Symbol("a"), *algebra.names], algebra.as_sympy(root), "math")
    for point in POINTS[::3]:
        parts = ((int(at(plane.form(form), point)), k, power) for form, k, power in factors)
        expected = math.prod(math.hypot(x, k * math.e) ** power for x, k, power in parts)
        assert written(math.e, *point) == pytest.approx(expected, rel=1e-9, abs=1e-9)
        assert expected + weight != 0 or contains(plane.lattice, zeros, point)


@settings(seeded, max_examples=30)
@given(
    st.lists(st.tuples(st.integers(1, 3), small, small, st.integers(1, 3)), min_size=1, max_size=2)
)
def test_the_joints_of_a_family_are_those_of_its_instances(rows):
    bars = [{"group": "low", "for": "i = 1 .. n", "from": ["(i - 1)*a", 0], "to": ["i*a", 0]}]
    bars += [
        {
            "group": f"web{k}",
            "for": "i = 1 .. n",
            "when": f"i % {period} == 0 or i == 1",
            "from": [f"({step}*i + {shift})*a", 0],
            "to": [f"({lean}*i + {k}*n)*a", f"{1 + k * (shift % 2)}*h"],
        }
        for k, (step, shift, lean, period) in enumerate(rows)
    ]
    supports, loads = [{"at": [0, 0], "fix": ["x"]}], {"p": [{"at": [0, 0], "force": [0, 1]}]}
    try:
        truss = describe_truss("any", lengths=["a", "h"], bars=bars, supports=supports, loads=loads)
        layouts = [Layout(truss, (n,)) for n in range(1, 8)]
    except InputError:
        assume(False)
    incidence = Incidence(truss)
    for n, layout in enumerate(layouts, 1):
        points = [
            tuple(int(at(x.top, (n, i, 0))) for x in joints.point)
            for joints, i in product(incidence.joints, range(1, n + 1))
            if contains(incidence.lattice, joints.region, (n, i))
        ]
        assert sorted(points) == sorted(layout.joints)
