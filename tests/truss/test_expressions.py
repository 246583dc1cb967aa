import re
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from closedform.derivations import Argument, Formula
from closedform.derivations.records.exact import evaluate_exact
from closedform.problems.errors import InputError
from closedform.problems.expressions import as_number, parse, parse_tree
from closedform.problems.tree_values import evaluator

i, n = sp.symbols("i n", integer=True)
x = sp.Symbol("x", positive=True)
SYMBOLS = {"i": i, "n": n, "x": x}
fuzz = settings(derandomize=True, deadline=None, max_examples=300)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("1/2 + 0.1", sp.Rational(3, 5)),
        (Decimal("1.5E+3"), 1500),
        (0.1, sp.Rational(1, 10)),
        ("2*x^2 + 1", 2 * x**2 + 1),
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("x**-2*3", 3 / x**2),
        ("-7 // 2 + -7 % 3", -2),
        ("1 < i <= n", (i > 1).reversed & (i <= n)),
        ("not i == n", sp.Ne(i, n)),
        ("min(i, 2, n)", sp.Min(i, 2, n)),
        ("sqrt(x)*sin(pi/6)", sp.sqrt(x) / 2),
    ],
)
def test_meaning(source, expected):
    assert parse(source, SYMBOLS, elementary=True) == expected


@pytest.mark.parametrize("name", ["E", "I", "S", "N", "gamma", "pi", "sin"])
def test_sympy_names_are_ordinary_symbols(name):
    symbol = sp.Symbol(name)
    assert parse(f"2*{name}", {name: symbol}, elementary=True) == 2 * symbol


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("2n", "Write * for a product"),
        ("nn + 1", "Did you mean 'n'"),
        ("mn(i, n)", "Did you mean 'min'"),
        ("sin(x)", "unknown function 'sin'"),
        ("i = n", "Compare with =="),
        ("0,5", "decimal point"),
        ("(i + 1", "closing bracket"),
        ("", "missing at the end"),
        ("x.real", "unexpected '.'"),
        ("open('f')", "unknown function"),
        ("1/(2 - 2)", "divides by zero"),
        ("1/(x - x)", "no real value"),
        ("9^9^9", "limit of 64"),
        ("((x + 1)^60 + 1)^60", "limit of 64"),
        ("2^(x - x + 1000)", "limit of 64"),
        ("1e999999999", "limit of 60 digits"),
        ("(" * 60 + "1" + ")" * 60, "limit of 50"),
        ("x" + "+x" * 400, "limit of 50"),
        ("1" + " " * 1000, "limit of 1000"),
        (Decimal("nan"), "unknown name"),
        (True, "should be a number"),
    ],
)
def test_faults_name_their_cause(source, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse(source, SYMBOLS)


OPERATORS = ["+", "-", "*", "/", "//", "%", "<", "<=", "==", "!=", ">", "and", "or"]
WORDS = [*OPERATORS, *"( ( ) ) , ^ i n x 0 2 .5 1e50 not min abs exp sqrt log tan pi".split()]  # noqa: SIM905


@fuzz
@given(st.text(max_size=30) | st.lists(st.sampled_from(WORDS), max_size=9).map(" ".join))
def test_any_text_is_parsed_or_refused(text):
    try:
        assert isinstance(parse(text, SYMBOLS, elementary=True), sp.Basic)
    except InputError as error:
        assert "\n" not in str(error)


def compound(inner):
    return st.one_of(
        st.tuples(inner, st.sampled_from(OPERATORS), inner).map(" ".join),
        st.builds(str.format, st.sampled_from(["({})", "-{}", "abs({})", "({})**2"]), inner),
        st.builds(str.format, st.sampled_from(["min({}, {})", "(not {} or {})"]), inner, inner),
    )


sources = st.recursive(st.sampled_from(["i", "n", "2", "3", "5"]), compound, max_leaves=7)


@fuzz
@given(sources, st.integers(-9, 9), st.integers(1, 9))
def test_values_are_those_of_python(source, i_value, n_value):
    exact = {"F": Fraction, "i": Fraction(i_value), "n": Fraction(n_value)}
    try:
        expected = eval(re.sub(r"\d", r"F(\g<0>)", source), exact)
        tree = parse_tree(source, SYMBOLS)
    except (ZeroDivisionError, InputError):  # the parser refuses 1/0 even in a dead branch
        assume(False)
    assume(not isinstance(expected, float))
    values = {"i": i_value, "n": n_value}
    assert evaluator(tree)(values) == expected
    if not re.search("/|%", source.replace("% 3", "").replace("% 5", "")):
        formula = Formula("f", as_number(parse(source, SYMBOLS)), [Argument(i), Argument(n)])
        assert evaluate_exact(formula, values) == int(expected)
