"""The exact linear algebra and the search for patterns, on their own."""

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from closedform.derivations.algebra.elimination import Elimination
from closedform.derivations.algebra.squares import sum_of_squares
from closedform.derivations.sequences.patterns import find_pattern
from closedform.derivations.sequences.pieces import objects
from closedform.derivations.skeleton.equilibrium import Equilibrium
from closedform.derivations.skeleton.space import Space
from closedform.derivations.skeleton.statics import Statics
from closedform.derivations.truss.bar import PinnedBar
from closedform.problems.files import catalogue_problem

SIZE = 6
vectors = st.lists(st.sampled_from([0, 0, 1, -1, 2, 5]), min_size=SIZE, max_size=SIZE)


def sparse(vector):
    return {k: fmpq(x) for k, x in enumerate(vector) if x}


@settings(derandomize=True, deadline=None)
@given(st.lists(vectors, min_size=SIZE, max_size=SIZE), vectors, vectors, vectors)
def test_sparse_elimination_equals_dense(rows, first, second, weights):
    matrix, solver = fmpq_mat(rows), Elimination(dict(enumerate(map(sparse, rows))), range(SIZE))
    assert len(solver.spare_rows) == len(solver.free_columns) == SIZE - matrix.rank()
    assume(not solver.spare_rows)
    x, y = (matrix.solve(fmpq_mat(SIZE, 1, b)).entries() for b in (first, second))
    assert solver.solve(sparse(first)) == sparse(x)
    transposed = matrix.transpose().solve(fmpq_mat(SIZE, 1, first))
    assert solver.solve_transposed(sparse(first)) == sparse(transposed.entries())
    expected = sum(w * (p**2 + 3 * q**2) for w, p, q in zip(weights, x, y, strict=True))
    right_sides = [(1, sparse(first)), (3, sparse(second))]
    assert sum_of_squares(solver.pivots, right_sides, sparse(weights)) == expected


@pytest.mark.parametrize("name", ["sprengel", "triple_lattice", "boom"])
def test_the_factors_grow_linearly(name):
    truss = catalogue_problem(name)
    statics = Statics(Equilibrium(Space(truss, PinnedBar(truss.dimension)), (100,)))
    entries = sum(len(pivot.rows) + len(pivot.unknowns) for pivot in statics.solver.pivots)
    assert entries < 5 * len(statics.equations.squares)


def pattern_of(sequence, count):
    values = objects([fmpq(1) * sequence(n) for n in range(1, count + 1)])
    return find_pattern(np.arange(1, count + 1)[:, None], values, [], 0, may_be_geometric=True)


@pytest.mark.parametrize(
    ("sequence", "count"),
    [
        (lambda n: n**4, 8),
        (lambda n: fmpq(n**3 + 1, 2 * n + 7), 12),
        (lambda n: (n % 11) * n**3 + n**2 % 11, 70),  # a recurrence of order 44
        (lambda n: n * 3**n + fmpq(-1, 2) ** n, 16),
        (lambda n: fmpq(2**n - 1, n + 1), 20),
    ],
)
def test_sequences_are_continued(sequence, count):
    assert pattern_of(sequence, count).piece_at([500]).at([500]) == sequence(500)


def test_too_few_terms_give_no_pattern():
    assert pattern_of(lambda n: n**4, 6) is None
