"""Trains over the beams of users' files."""

import numpy as np
import pytest
from click.testing import CliRunner
from support import ROOT
from track.oracle import BRIDGE

import closedform
from closedform.cli.train_command import train as command
from closedform.derivations.beam import derive_problem
from closedform.derivations.records.exact import evaluate_exact
from closedform.problems.errors import InputError
from closedform.problems.files import read_problem
from closedform.studies.trains import Train, crossing, hslm, span_envelope, span_response
from closedform.studies.trains.beams import beam_bridge
from closedform.verify import Convergence
from closedform.verify.track.travelling_axles import Girder, drive

AXLES = Train([1.5, 4.5, 19.5, 22.5], [1e5, 2e5, 2e5, 1e5])
HEAD = 'kind = "beam"\nname = "deck"\nparameters = { L = 15, EI = 7.694e9, m = 15000, k = 2e7 }\n'
SEGMENT = 'segments = [{{ from = 0, to = "{}", EI = "EI", mass = "m"{} }}]\n'
PINS = 'supports = [{ for = "i = 0 .. n", at = "i*L", fix = ["deflection"] }]\n'
SPANS = HEAD + SEGMENT.format("n*L", "") + PINS
IN_ELEMENTS = {"deflection": "deflection", "acceleration": "acceleration"}
IN_ELEMENTS |= {"moment": "moment_corrected", "shear": "shear_corrected"}


def bridge_of(path, *options):
    return beam_bridge(read_problem(path), *options)


def written(tmp_path, text):
    path = tmp_path / "deck.toml"
    path.write_text(text)
    return path


def assert_elements_agree(bridge, girder, node):
    """Newmark's method converges to the closed form with the order 2."""
    steps, duration, V = [2500, 5000, 10000], 1.25, 60.0  # axles enter and leave at whole steps
    runs = [
        drive(
            girder,
            AXLES,
            V,
            0.02,
            len(bridge.omega),
            node,
            np.linspace(0, duration, n + 1),
            n // 25,
        )
        for n in steps
    ]
    t = np.linspace(0, duration, 26)
    for quantity, name in IN_ELEMENTS.items():
        study = Convergence(steps, [run[name] for run in runs], order=2)
        found = crossing.history(bridge, AXLES, quantity, t, np.full(26, V))
        assert study.observed_order() == pytest.approx(2, abs=0.2), quantity
        assert found == pytest.approx(study.limit, abs=2e-5 * np.abs(found).max()), quantity


@pytest.mark.slow
def test_one_span_and_a_continuous_beam_from_one_file(tmp_path):
    path = written(tmp_path, SPANS)
    one = bridge_of(path, {"n": 1}, 0.01, 4.0, None)
    t, V = np.linspace(0, 6, 500), np.array([-70.0, 0, 60, 90])
    for quantity in crossing.QUANTITIES:
        expected = span_response(hslm(1), 4, t, 70, **BRIDGE, quantity=quantity)
        found = crossing.history(one, hslm(1), quantity, t, np.full(500, 70.0))
        assert found == pytest.approx(expected, abs=1e-7 * np.abs(expected).max())
        expected = np.array(span_envelope(hslm(1), V, **BRIDGE, quantity=quantity, x=4))
        found = np.array(crossing.bounds(one, hslm(1), quantity, V))
        assert found == pytest.approx(expected, abs=1e-7 * np.abs(expected).max())

    girder = Girder(np.linspace(0, 45, 181), 7.694e9, 15000, pins=(0, 60, 120, 180))
    three = bridge_of(path, {"n": 3}, 0.02, 20.0, None)
    assert len(three.omega) == 6
    assert_elements_agree(three, girder, 80)


def test_elastic_bearings():
    bridge = bridge_of(ROOT / "examples" / "viaduct.toml", {}, 0.02, None, None)
    springs = {0: 8e9, 54: 16e9, 126: 16e9, 180: 8e9}
    girder = Girder(np.linspace(0, 60, 181), 5.7e10, 18000, pins=(), springs=springs)
    assert bridge.x == 30
    assert bridge.omega == pytest.approx(girder.modes[0][: len(bridge.omega)], 1e-6)
    assert_elements_agree(bridge, girder, 90)


def test_a_free_beam_on_a_foundation_has_two_straight_modes(tmp_path):
    path = written(tmp_path, HEAD + SEGMENT.format("L", ', foundation = "k"'))
    bridge = bridge_of(path, {}, 0.02, 5.0, 4)
    assert bridge.omega[:2] == pytest.approx([(2e7 / 15000) ** 0.5] * 2)
    girder = Girder(np.linspace(0, 15, 61), 7.694e9, 15000, pins=(), foundation=2e7)
    assert_elements_agree(bridge, girder, 20)


def test_compression_and_shear_deformation(tmp_path):
    """A pinned span keeps its sines, and its static moment is that of the second order."""
    N, GA, EI, x, load_at = 1e8, 2e9, 7.694e9, 4.0, 9.0
    segment = SEGMENT.format("n*L", f", compression = {N}, GA = {GA}")
    bridge = bridge_of(written(tmp_path, HEAD + segment + PINS), {"n": 1}, 0.5, x, 5)
    b = np.arange(1, 6) * np.pi / 15
    assert bridge.omega**2 == pytest.approx(
        (EI * b**4 / (1 + EI * b**2 / GA) - N * b**2) / 15000, 1e-11
    )
    a = np.sqrt(N / (EI * (1 - N / GA)))
    size = np.sin(a * (15 - load_at)) / (np.sin(a * 15) * (1 - N / GA))
    for quantity, expected in (
        ("moment", size * np.sin(a * x) / a),
        ("shear", size * np.cos(a * x)),
    ):
        found = crossing.history(
            bridge, Train([0], [1]), quantity, np.array([load_at * 1e6]), np.array([1e-6])
        )
        assert found == pytest.approx(expected, 1e-7)


def test_spans_that_hinges_part_have_triple_roots_and_act_alone(tmp_path):
    text = SPANS + 'hinges = [{ for = "i = 1 .. n - 1", at = "i*L" }]\n'
    bridge = bridge_of(written(tmp_path, text), {"n": 3}, 0.01, 19.0, 9)
    V = np.array([-90.0, 60])
    for quantity in ("acceleration", "shear"):
        expected = np.array(span_envelope(hslm(1), V, **BRIDGE, quantity=quantity, x=4))
        assert np.array(crossing.bounds(bridge, hslm(1), quantity, V)) == pytest.approx(
            expected, 1e-7
        )


def test_a_section_that_rounding_parts_from_a_support_is_at_it(tmp_path):
    bridge = bridge_of(written(tmp_path, SPANS), {"n": 3, "L": 10.1}, 0.01, 30.3, None)
    assert bridge.x == bridge.cuts[-1] != 30.3


def test_the_command_sets_n_and_parameters(tmp_path):
    options = ["--set", "n=2", "--set", "L=20", "--zeta", "0.01", "--speeds", "50", "60", "2"]
    arguments = ["A1", "--beam", str(written(tmp_path, SPANS)), *options, "--out", str(tmp_path)]
    output = CliRunner().invoke(command, arguments, catch_exceptions=False).output
    assert output.startswith("deck with n = 2, at x = 10 m: 6 modes from 2.812 to 29.71 Hz")


@pytest.mark.parametrize(
    ("text", "values", "cause"),
    [
        (SPANS.replace(', mass = "m"', ""), {"n": 2}, "has no mass"),
        (SPANS, {}, "needs a whole n"),
        (SPANS, {"n": 2.5}, "needs a whole n"),
        (SPANS, {"n": 2, "E": 1}, "no parameter 'E'"),
        (HEAD + SEGMENT.format("inf", ', foundation = "k"'), {}, "endless"),
        (HEAD + SEGMENT.format("n*L", ", compression = 4e8") + PINS, {"n": 1}, "buckled"),
        (SPANS.replace('"n*L"', "30"), {"n": 3}, "off the beam"),
    ],
    ids=range(7),
)
def test_what_is_no_bridge_is_refused(tmp_path, text, values, cause):
    with pytest.raises(InputError, match=cause):
        closedform.train("A1", beam=written(tmp_path, text), values=values, zeta=0.01, out=tmp_path)
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.slow
def test_the_frequencies_are_those_of_the_files_own_formula():
    beam = read_problem(ROOT / "examples" / "viaduct.toml")
    values = {symbol.name: float(value) for symbol, value in beam.parameters.items()}
    derived = evaluate_exact(derive_problem(beam)["frequency"], {"j": 3, **values}, 15)
    assert beam_bridge(beam, {}, 0.01, None, 3).omega[-1] == pytest.approx(float(derived), 1e-11)
