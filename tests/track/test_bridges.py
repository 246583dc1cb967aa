import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from track.oracle import BRIDGE, call

from closedform.generated import span
from closedform.problems.errors import InputError
from closedform.studies.trains import Train, hslm, span_envelope, span_response
from closedform.studies.trains.spans import simple_span
from closedform.verify import Convergence
from closedform.verify.track.travelling_axles import Girder, drive

UNEVEN = Train([0, 0.01, 2.5, 2.5, 15, 19, 60], [1e5, 2e5, 5e4, 5e4, 1e5, 0, 3e5])
CRITICAL = np.pi / 15 * np.sqrt(7.694e9 / 15000)
ONE_FORCE = {
    "deflection": span.deflection,
    "velocity": span.velocity,
    "acceleration": span.acceleration,
    "moment": span.moment_corrected,
    "shear": span.shear_corrected,
}


@pytest.mark.parametrize("quantity", ONE_FORCE)
@pytest.mark.parametrize("zeta", [0, 0.01, 0.9])
def test_the_response_is_the_sum_over_the_axles(quantity, zeta):
    bridge = BRIDGE | {"zeta": zeta}
    V = np.array([[3.0], [60], [90], [CRITICAL], [2 * CRITICAL], [900]])
    allowed = np.where((zeta == 0) & (V % CRITICAL == 0), 1e-6, 1e-10)
    for axles, x in ((hslm(2), 5.1), (UNEVEN, 7.5), (UNEVEN, 14.9)):
        t = np.linspace(-0.113, 1.3, 60) * axles.positions[-1] / V
        since = t - np.multiply.outer(axles.positions, 1 / V)
        each = call(ONE_FORCE[quantity], x=x, t=since, V=V, P=1, **bridge, modes=4)
        expected = np.tensordot(axles.loads, each, 1)
        errors = span_response(axles, x, t, V, **bridge, quantity=quantity, modes=4) - expected
        assert np.all(np.abs(errors) <= allowed * np.abs(expected).max(axis=1, keepdims=True))


def test_hslm_a1_by_duhamels_integral():
    deflection, acceleration = (
        np.abs(span_envelope(hslm(1), [60, 90], **BRIDGE, quantity=name)).max(axis=0)
        for name in ("deflection", "acceleration")
    )
    assert deflection == pytest.approx([6.4653e-3, 58.587e-3], 2e-5)
    assert acceleration == pytest.approx([2.6779, 55.114], 2e-5)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from(list(ONE_FORCE)),
    st.sampled_from([0, 0.002, 0.05, 0.99]),
    st.floats(30, 500) | st.floats(-500, -30) | st.just(CRITICAL),
    st.floats(0.1, 14.9),
)
def test_the_envelope_just_encloses_a_dense_history(quantity, zeta, V, x):
    bridge = BRIDGE | {"zeta": zeta, "quantity": quantity}
    kinks = np.add.outer(UNEVEN.positions, [0, x, 15 - x, 15]).ravel() / abs(V)
    t = np.concatenate([np.arange(0, kinks.max() + 0.5, 5e-5), kinks - 1e-11, kinks + 1e-11])
    history = span_response(UNEVEN, x, t, V, **bridge)
    least, greatest = span_envelope(UNEVEN, V, **bridge, x=x)
    margins = np.array([history.min() - least, greatest - history.max()]) / (greatest - least)
    assert np.all((margins > (-1e-7 if V == CRITICAL else -1e-11)) & (margins < 5e-5))


@pytest.mark.parametrize("quantity", ONE_FORCE)
def test_a_train_from_the_other_end_is_the_mirror_image(quantity):
    t, bridge = np.linspace(0.001, 1.5, 50), BRIDGE | {"quantity": quantity}
    forwards = span_response(UNEVEN, 4, t, 70, **bridge) * (-1 if quantity == "shear" else 1)
    backwards = span_response(UNEVEN, 11, t, -70, **bridge)
    assert backwards == pytest.approx(forwards, abs=1e-12 * np.abs(forwards).max())


@pytest.mark.parametrize("V", [-48.0, 48.0])
def test_right_under_an_axle_the_shear_is_that_on_the_side_of_greater_x(V):
    x = (6 if V > 0 else 9) + np.array([0, 1e-9])
    under, beyond = span_response(Train([0], [1e5]), x, 0.125, V, **BRIDGE, quantity="shear")
    assert under == pytest.approx(beyond)


@pytest.mark.parametrize(("V", "zeta"), [(0, 0), (0, 0.01), (1e-9, 0.01), (1e-30, 0.01)])
def test_a_crawl_gives_the_static_envelope(V, zeta):
    bogie, bridge = Train([0, 3], [1e5, 1e5]), BRIDGE | {"zeta": zeta}
    for quantity, x, expected in (
        ("moment", 7.5, (0, 6e5)),
        ("shear", 0, (0, 1.8e5)),
        ("shear", 15, (-1.8e5, 0)),
        ("acceleration", 7.5, (0, 0)),
        ("deflection", 15, (0, 0)),
    ):
        found = span_envelope(bogie, V, **bridge, quantity=quantity, x=x)
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-4)


def test_spans_broadcast():
    V, L, zeta = [50, 70, 90], np.array([[[10]], [[25]]]), np.array([[0.01], [0.03]])
    _, greatest = span_envelope(hslm(4), V, L, 7.694e9, 15000, zeta)
    assert greatest.shape == (2, 2, 3)
    assert greatest[1, 0, 2] == span_envelope(hslm(4), 90, 25, 7.694e9, 15000, 0.01)[1]
    assert span_envelope(hslm(4), [], **BRIDGE)[0].shape == (0,)


@pytest.mark.parametrize(("first", "count"), [(1, 5), (1.87, 4), (1.88, 3), (40, 3)])
def test_the_modes_reach_30_hz_or_the_third(first, count):
    assert len(simple_span(10, (200 * first / np.pi) ** 2, 1, 0.01).omega) == count


@pytest.mark.parametrize("modes", [3, None])
def test_axles_that_travel_over_elements(modes):
    """With the elements' first three modes, and with all of them."""
    axles, girder = (
        Train([0, 3, 18, 21], [1e5, 2e5, 2e5, 1e5]),
        Girder(np.linspace(0, 15, 61), 7.694e9, 15000),
    )
    steps = [2200, 4400, 8800]
    runs = [
        drive(girder, axles, 60, 0.02, modes, 24, np.linspace(0, 1.1, n + 1), n // 25)
        for n in steps
    ]
    names = {"deflection": "deflection"}
    if modes:  # the others also feel modes that are too quick for the time step
        names |= {
            "acceleration": "acceleration",
            "moment": "moment_corrected",
            "shear": "shear_corrected",
        }
    for quantity, name in names.items():
        study = Convergence(steps, [run[name] for run in runs], order=2)
        bridge = BRIDGE | {"zeta": 0.02, "quantity": quantity, "modes": modes or 100}
        found = span_response(axles, 6, np.linspace(0, 1.1, 26), 60, **bridge)
        assert study.observed_order() == pytest.approx(2, abs=0.2)
        assert found == pytest.approx(study.limit, abs=2e-5 * np.abs(found).max())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"L": [10, -1]}, "^L = -1.0, but"),
        ({"L": float("nan")}, "^L = nan"),
        ({"zeta": 1.5}, "1.5 % as 0.015"),
        ({"x": 16}, "off the bridge"),
        ({"V": float("inf")}, "^V = inf"),
        ({"V": [1, 2], "m": [1, 2, 3]}, "broadcast"),
        ({"modes": 0}, "whole number"),
        ({"EI": 7.694}, "all is in SI"),
        ({"quantity": "momentum"}, "moment"),
    ],
)
def test_bad_input_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        span_envelope(hslm(1), **{"V": 50} | BRIDGE | changes)


def test_the_stock_of_bridges_with_dask():
    pytest.importorskip("dask.array", reason="the dask extra is not installed")
    from closedform.examples.bridge_stock import SPEEDS, stock

    mapped = stock(lengths=2, frequencies=2).compute()
    bridge = (10, 12000 * (3000 / np.pi) ** 2, 12000, 0.015, "acceleration")
    expected = np.abs([span_envelope(hslm(n), SPEEDS, *bridge) for n in range(1, 11)]).max()
    assert mapped.sel(L=10, frequency=15) == pytest.approx(expected)
