"""The rules that every generated function obeys, tried on sprengel."""

import inspect
import pickle
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from closedform.generated import _runtime, sprengel

deflection = sprengel.deflection_top
POINT = {"n": 3, "a": 3.0, "h": 4.0, "P": 1.0, "EA": 1.0}
VALUE = 385.84375


@pytest.fixture(autouse=True, scope="module", params=["point by point", "in a loop"])
def path(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_runtime, "_POINTS_BEFORE_A_LOOP", 0 if "loop" in request.param else 10**9)
        yield


def at(**changes):
    return deflection(**(POINT | changes))


def test_scalars_give_a_float_by_position_or_keyword():
    assert deflection(3, 3.0, 4.0, 1.0, 1.0) == at() == VALUE
    assert type(at()) is float
    assert inspect.signature(deflection).parameters["k_c"].default == 1


@pytest.mark.parametrize("three", [np.int8(3), np.float32(3), np.array(3), Fraction(3), Decimal(3)])
def test_any_real_scalar_gives_a_float(three):
    assert type(at(n=three, a=three)) is float
    assert at(n=three, a=three) == VALUE


@settings(derandomize=True, deadline=None, max_examples=40)
@given(arrays.mutually_broadcastable_shapes(num_shapes=2, min_side=0, max_side=3), st.booleans())
def test_arrays_broadcast_to_the_scalar_results(shapes, transposed):
    random = np.random.default_rng(0)
    a, h = (random.uniform(1, 5, shape) for shape in shapes.input_shapes)
    result = at(a=np.asarray(a, order="F" if transposed else "C"), h=h)
    expected = [at(a=float(x), h=float(y)) for x, y in np.broadcast(a, h)]
    assert np.shape(result) == shapes.result_shape
    assert np.ravel(result).tolist() == expected


def test_strided_swapped_and_read_only_arrays_over_many_blocks():
    a = np.linspace(1, 5, 60_000)
    expected = at(a=a[::-3].copy())
    a.flags.writeable = False
    assert (at(a=a[::-3]) == expected).all()
    assert (at(a=a.astype(">f8")[::-3], parallel=True) == expected).all()


def test_large_integers_do_not_overflow():
    n = 10**6
    exact = (Fraction(20 * n**4 + 10 * n**2 + 12, 6) * 27 + (4 * n**2 + 2) * 125) / 32
    assert at(n=np.array([n, n]))[0] == pytest.approx(float(exact), rel=1e-15)
    assert at(n=np.array([n, n], dtype=np.int32))[0] == pytest.approx(float(exact), rel=1e-15)


@pytest.mark.parametrize(
    ("argument", "bad"),
    [("n", 2.5), ("n", 1.0), ("h", 0.0), ("a", -1.0), ("P", np.nan), ("EA", np.inf), ("k_c", 0.0)],
)
def test_refusal_names_the_argument_and_its_value(argument, bad):
    with pytest.raises(ValueError, match=f"{argument} = {bad}, but its range"):
        at(**{argument: bad})
    assert np.isnan(at(**{argument: bad}, invalid="nan"))


def test_refusal_names_the_first_bad_index_and_nan_marks_just_those_places():
    h = np.full((3, 20_000), 4.0)
    h[1, 17_000] = h[2, 5] = -4
    with pytest.raises(ValueError, match=r"h = -4.0 at index \(1, 17000\)"):
        at(h=h)
    for parallel in (False, True):
        result = at(h=h, invalid="nan", parallel=parallel)
        assert (np.isnan(result) == (h < 0)).all()
        assert (result[h > 0] == VALUE).all()


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"a": "3"}, TypeError, "a must be real"),
        ({"a": 3j}, TypeError, "a must be real"),
        ({"a": [1, [2, 3]]}, TypeError, "a must be real"),
        ({"n": 10**400}, ValueError, "n is too large"),
        ({"a": [1, 2], "h": [1, 2, 3]}, ValueError, r"a \(2,\), h \(3,\)"),
        ({"invalid": "ignore"}, ValueError, "'raise' or 'nan'"),
        ({"out": [0.0]}, TypeError, "array of float64"),
        ({"a": [1, 2], "out": np.empty(3)}, ValueError, "out has shape"),
    ],
)
def test_misuse_is_named(changes, error, message):
    with pytest.raises(error, match=message):
        at(**changes)


def test_out_may_be_strided_or_an_input():
    out = np.zeros((2, 4))
    assert at(h=[4.0, 4.0], out=out[:, ::2]).base is out
    assert out.tolist() == [[VALUE, 0, VALUE, 0]] * 2
    h = np.array([4.0, -1.0])
    with pytest.raises(ValueError, match=r"h = -1\.0"):
        at(h=h, out=h)
    assert h.tolist() == [4, -1]
    assert at(h=h, out=h, invalid="nan")[0] == VALUE


def test_broadcasting_takes_the_output_and_a_constant_of_memory(monkeypatch):
    monkeypatch.setattr(_runtime, "_POINTS_BEFORE_A_LOOP", 0)
    a, h = np.ones((1000, 1), np.float32), np.ones(2000)
    at(a=a[:4], h=h[:4])
    tracemalloc.start()
    result = at(a=a, h=h)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - result.nbytes < 2**19


def test_functions_and_gradients_pickle():
    assert pickle.loads(pickle.dumps(deflection)) is deflection
    assert pickle.loads(pickle.dumps(deflection.gradient)) is deflection.gradient


def test_gradient_is_named_broadcasts_and_refuses():
    gradient = deflection.gradient(**POINT)
    assert list(gradient) == ["a", "h", "P", "EA", "k_c", "k_h"]
    assert (gradient["P"], gradient["EA"]) == pytest.approx((VALUE, -VALUE), rel=1e-15)
    with pytest.raises(ValueError, match=r"h = -1\.0 at index 1"):
        deflection.gradient(**(POINT | {"h": [4.0, -1.0]}))
    by_depth = deflection.gradient(**(POINT | {"h": [4.0, -1.0]}), invalid="nan")["h"]
    assert by_depth[0] == gradient["h"]
    assert np.isnan(by_depth[1])


def test_inside_numba():
    @numba.njit
    def both(n):
        lenient = sprengel.deflection_top(n - 2, 3.0, 4.0, 1.0, 1.0, invalid="nan")
        return deflection(n, 3.0, h=4.0, P=1, EA=1.0), lenient

    assert both(3)[0] == VALUE
    assert np.isnan(both(3)[1])
    with pytest.raises(ValueError, match=r"whole numbers.*n is', 1\.0"):
        both(1)


@pytest.mark.slow
def test_arrays_inside_numba():
    sweep = numba.njit(lambda n, h: deflection(n, 3.0, h, 1.0, 1.0))
    n, h = np.array([[2], [3]]), np.array([4.0, 5.0, 6.0])
    assert (sweep(n, h) == at(n=n, h=h)).all()
    with pytest.raises(ValueError, match="'at index', 1"):
        sweep(n, np.array([4.0, -5.0, 6.0]))
    with pytest.raises(ValueError, match="broadcast"):
        sweep(np.ones((2, 2), dtype=int), h)
    strided, single = np.arange(2, 14).reshape(3, 4).T[::2], np.array([4.0], dtype=np.float32)
    assert (sweep(strided, single) == at(n=strided)).all()
