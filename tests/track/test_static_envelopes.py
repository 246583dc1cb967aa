"""A vehicle at rest on a beam, against closed forms and PyCBA."""

import numpy as np
import pytest

import closedform
from closedform.problems.beam import describe_beam
from closedform.problems.trains import Train

TRUCK = Train([0, 4.3, 8.6], [35e3, 145e3, 145e3], "truck")


def girder(*spans, **section):
    nodes = np.cumsum([0, *spans]).tolist()
    supports = [
        {"name": name, "at": x, "fix": "deflection"} for name, x in zip("ABCD", nodes, strict=False)
    ]
    segments = [{"from": 0, "to": nodes[-1], "EI": 3e9, **section}]
    return describe_beam("girder", segments=segments, supports=supports)


@pytest.mark.slow
def test_a_simple_span_has_the_handbook_envelope(tmp_path):
    L, d, P, q = 20, 3, 1e5, 9e3
    study = closedform.train(Train([0, d], [P, P]), beam=girder(L), static=True, out=tmp_path)
    assert study.moment_max.max() == pytest.approx(P * (2 * L - d) ** 2 / (8 * L), rel=1e-12)
    assert abs(study.x[study.moment_max.argmax()] - L / 2) == pytest.approx(d / 4, abs=1e-5)
    assert study.reactions["A"] == pytest.approx((0, P * (2 - d / L)), abs=1e-6)
    lane = closedform.train(Train([0], [P]), beam=girder(L), static=True, lane=q, out=tmp_path)
    rest = L - lane.x
    np.testing.assert_allclose(lane.shear_max, P * rest / L + q * rest**2 / (2 * L), atol=1e-6)
    np.testing.assert_allclose(lane.moment_max, (P / L + q / 2) * lane.x * rest, atol=1e-6)
    assert all(path.stat().st_size for path in lane.files)
    assert "greatest moment" in lane.summary()


@pytest.mark.slow
def test_three_spans_agree_with_pycba(tmp_path):
    pycba = pytest.importorskip("pycba")
    study = closedform.train(TRUCK, beam=girder(20, 30, 24), static=True, out=tmp_path)
    runs = []
    for weights in ([35e3, 145e3, 145e3], [145e3, 145e3, 35e3]):
        bridge = pycba.BridgeAnalysis(
            pycba.BeamAnalysis([20, 30, 24], 3e9, [-1, 0] * 4),
            pycba.Vehicle(np.array([4.3, 4.3]), np.array(weights)),
        )
        runs.append(bridge.run_vehicle(0.025))
    for ours, name, pick in (
        (study.moment_max, "Mmax", np.max),
        (study.moment_min, "Mmin", np.min),
        (study.shear_max, "Vmax", np.max),
        (study.shear_min, "Vmin", np.min),
    ):
        theirs = pick([getattr(run, name) for run in runs], axis=0)
        assert 0 <= pick(ours) / pick(theirs) - 1 + 1e-9 < 3e-3  # PyCBA steps, and so falls short
        for middle in (10, 35, 62):
            here, there = np.interp(middle, study.x, ours), np.interp(middle, runs[0].x, theirs)
            assert here == pytest.approx(there, abs=3e-3 * abs(pick(ours)))
    greatest = np.max([run.Rmax.max(axis=1) for run in runs], axis=0)
    np.testing.assert_allclose([high for _, high in study.reactions.values()], greatest, rtol=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zeta": 0.01}, "zeta does not apply to a static run"),
        ({"lane": float("nan")}, "must be a load per length"),
        ({"values": {"L": 3}}, "no parameter 'L'"),
        ({"axles": "HSLM-A"}, "name one"),
        ({"axles": Train(np.arange(9000) / 100, [1] * 9000)}, "fewer axles"),
        ({"static": False, "zeta": 0.01, "lane": 1}, "lane does not apply"),
    ],
)
def test_what_does_not_apply_is_refused(options, message, tmp_path):
    with pytest.raises(closedform.InputError, match=message):
        closedform.train(
            **{"axles": TRUCK, "beam": girder(20), "static": True, "out": tmp_path} | options
        )
