import numpy as np
import pytest
from click.testing import CliRunner
from track.oracle import BRIDGE, PAPER, call

from closedform import train
from closedform.cli.train_command import train as command
from closedform.generated import moving_load, span
from closedform.problems.errors import InputError
from closedform.studies.trains import Train, envelope, hslm, response, span_envelope, span_response
from closedform.studies.trains.superposition import UNITS

UNEVEN = Train([0, 0.01, 2.5, 2.5, 19, 300], [1e5, 2e5, 5e4, 5e4, 0, 3e5])
DAMPINGS = [0.0, PAPER["c"], 103211.16444897966, 1e7]


@pytest.mark.parametrize("quantity", UNITS)
@pytest.mark.parametrize("c", DAMPINGS)
def test_the_response_is_the_sum_over_the_axles(quantity, c):
    track = PAPER | {"c": c}
    V, t = np.array([[-250.0], [-60], [0], [100], [213], [250]]), np.linspace(-0.3, 4, 44)
    for axles, x in ((hslm(2), 1.7), (UNEVEN, 0.0)):
        behind = np.multiply.outer(axles.positions, np.where(V < 0, -1, 1))
        each = call(getattr(moving_load, quantity), x=x + behind, t=t, V=V, P=1, **track)
        expected = np.tensordot(axles.loads, each, 1)
        errors = response(axles, x, t, V, **track, quantity=quantity) - expected
        assert np.all(np.abs(errors) <= 1e-11 * np.abs(expected).max(axis=1, keepdims=True))


@pytest.mark.parametrize("V", [-100.0, 100.0])
def test_the_shear_force_right_under_an_axle_is_the_single_loads(V):
    expected = call(moving_load.shear, x=0, t=0, V=V, P=1e5, **PAPER)
    assert response(Train([0], [1e5]), 0, 0, V, **PAPER, quantity="shear") == pytest.approx(
        expected
    )


@pytest.mark.parametrize("c", DAMPINGS)
def test_the_envelope_of_one_axle_is_its_peak(c):
    V, track = np.array([-400.0, 0, 100, 213, 250]), PAPER | {"c": c}
    expected = call(moving_load.peak_deflection, V=V, P=1e5, **track)
    assert envelope(Train([0], [1e5]), V, **track)[1] == pytest.approx(expected, 1e-11, 0)


@pytest.mark.parametrize("quantity", ["deflection", "moment", "shear"])
@pytest.mark.parametrize("c", DAMPINGS)
def test_the_envelope_just_encloses_a_dense_history(quantity, c):
    track, axles = PAPER | {"c": c}, np.array(UNEVEN.positions)
    along = np.concatenate([np.arange(-60, 360, 0.004), axles - 1e-9, axles + 1e-9])
    for V in (90.0, 215.0, 330.0):
        history = response(UNEVEN, 0, along / V, V, **track, quantity=quantity)
        least, greatest = envelope(UNEVEN, V, **track, quantity=quantity)
        margins = np.array([history.min() - least, greatest - history.max()]) / (greatest - least)
        assert np.all((margins > -1e-11) & (margins < 1e-4))


def test_the_command_writes_what_python_gives(tmp_path):
    track = [f"--{name}={value}" for name, value in PAPER.items()]
    options = ["--speed", "80", "--speeds", "0", "300", "4", "--out", str(tmp_path)]
    result = CliRunner().invoke(command, ["hslm-a3", *track, *options], catch_exceptions=False)
    assert result.output.startswith("HSLM-A3: 46 axles, 8280 kN over 397.525 m")
    history = np.loadtxt(tmp_path / "HSLM-A3-history.csv", delimiter=",", skiprows=1)
    assert history[:, 1] == pytest.approx(
        response(hslm(3), 0, history[:, 0], 80, **PAPER), abs=1e-10
    )
    header, *rows = (tmp_path / "HSLM-A3-envelope.csv").read_text().splitlines()
    assert header.startswith("V [m/s],deflection_min [m],deflection_max [m],moment_min [N m]")
    expected = envelope(hslm(3), [0, 100, 200, 300], **PAPER)[1]
    assert [float(row.split(",")[2]) for row in rows] == pytest.approx(expected, 1e-11)
    assert (tmp_path / "HSLM-A3.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"axles": "HSLM-A11"}, "HSLM-A1 to HSLM-A10"),
        ({"axles": "missing.csv"}, "cannot read"),
        ({"EI": -1}, "^EI = -1.0, but"),
        ({"speed": 0}, "at rest"),
        ({"speed": float("nan")}, "^V = nan"),
        ({"speed": 1e9}, "over the limit"),
        ({"speeds": [1e9], "c": 0}, "too short"),
        ({"speeds": [(4 * 7.5e6 * 7.08e6 / 320**2) ** 0.25], "c": 0}, "critical speed"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(tmp_path, changes, cause):
    with pytest.raises(InputError, match=cause):
        train(**{"axles": "A1", **PAPER, "speed": 80, "speeds": [50], "out": tmp_path} | changes)
    assert not list(tmp_path.iterdir())


def test_all_ten_trains_on_a_span_in_km_per_hour(tmp_path):
    options = "--span 15 --EI 7.694e9 --m 15000 --zeta 0.01 --speeds 108 324 7 --kmh --limit 20"
    arguments = ["hslm-a", *options.split(), "--out", str(tmp_path)]
    output = CliRunner().invoke(command, arguments, catch_exceptions=False).output
    assert "HSLM-A1 governs: 55.11 m/s^2 at 90 m/s (324 km/h)" in output
    assert "the limit of 20 m/s^2 is first passed at 90 m/s (324 km/h), by HSLM-A1" in output
    assert "no code check" in output

    V = np.linspace(30, 90, 7)
    each = np.array([span_envelope(hslm(n), V, **BRIDGE, quantity="moment") for n in range(1, 11)])
    table = np.loadtxt(tmp_path / "HSLM-A-envelope.csv", delimiter=",", skiprows=1)
    assert (
        pytest.approx(np.array([V, each[:, 0].min(0), each[:, 1].max(0)])) == table[:, [0, 3, 4]].T
    )
    t, deflection, *_ = np.loadtxt(tmp_path / "HSLM-A-history.csv", delimiter=",", skiprows=1).T
    assert deflection == pytest.approx(span_response(hslm(1), 7.5, t, 90, **BRIDGE), abs=1e-10)
    assert (tmp_path / "HSLM-A.png").read_bytes().startswith(b"\x89PNG")


SPAN = {"span": 15, "EI": 7.694e9, "m": 15000, "zeta": 0.01, "speeds": [50, 60]}


def test_a_section_a_speed_and_modes_of_ones_own(tmp_path):
    study = train(Train([0], [170e3], "$_"), **SPAN, at=6, speed=70, modes=5, out=tmp_path)
    expected = span.acceleration(6, study.history["t"], 70, 170e3, **BRIDGE, modes=5)
    assert study.history["acceleration"] == pytest.approx(expected, abs=1e-12)
    assert study.limit_speed is None
    assert "is kept at all these speeds" in study.summary()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"k": 1e6}, "k does not apply to a span"),
        ({"zeta": None}, "give zeta"),
        ({"span": None}, "For a bridge, give span"),
        ({"span": None, "zeta": None, "k": 0, "c": 0, "speed": 50}, "needs a foundation"),
        ({"span": None, "zeta": None, "k": 1e6, "c": 0, "speed": 50}, "HSLM-A is for bridges"),
        ({"at": -1}, "off the bridge"),
        ({"limit": 0}, "positive acceleration"),
        ({"speed": 0}, "at rest"),
        ({"speeds": []}, "at least one"),
        ({"speeds": [float("nan")]}, "^V = nan"),
    ],
)
def test_a_bad_bridge_is_refused_and_writes_nothing(tmp_path, changes, cause):
    with pytest.raises(InputError, match=cause):
        train("HSLM-A", **SPAN | changes, out=tmp_path)
    assert not list(tmp_path.iterdir())
