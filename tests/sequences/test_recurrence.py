import pytest
import sympy as sp

from closedform.derivations.sequences.recurrence import (
    decaying_ratio,
    difference_weight,
    polynomial_sum,
    power,
    second_differences,
)

i, n = sp.symbols("i n", integer=True)


def test_equal_spans_have_the_ratio_of_the_three_moment_equation():
    assert decaying_ratio(sp.S(1), sp.S(4)) == sp.sqrt(3) - 2


def test_the_polynomial_solves_the_recurrence():
    b, d = sp.symbols("b d")
    right = i**4 - n * i + 3
    terms = enumerate(second_differences(right, i))
    X = sum(difference_weight(b, d + 2 * b, order) * term for order, term in terms)
    assert sp.cancel(b * (X.subs(i, i - 1) + X.subs(i, i + 1)) + d * X - right) == 0


@pytest.mark.parametrize("ratio", [sp.Rational(-1, 3), sp.S(0), sp.Rational(2, 5)])
def test_powers_and_sums_agree_with_their_terms(ratio):
    negative = bool(ratio < 0)
    total = polynomial_sum(i**2 + n, i, sp.S.One, n)
    for count in range(5):
        assert power(ratio, n, negative=negative).subs(n, count) == ratio**count
        terms = (k**2 + count for k in range(1, count + 1))
        assert total.subs(n, count) == sum(terms)
