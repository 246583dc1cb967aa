import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from track.oracle import DIGITS, PAPER, assert_matches, call, random_case, residues

from closedform.generated import moving_load

UNDAMPED = {name: PAPER[name] for name in ("EI", "k", "m")}
CRITICAL = (4 * 7.5e6 * 7.08e6 / 320**2) ** 0.25


def assert_all_fields_match(case):
    EI, k, c, V = (mp.mpf(case[name]) for name in ("EI", "k", "c", "V"))
    operators = {
        "deflection": lambda s: 1,
        "slope": lambda s: s,
        "moment": lambda s: -EI * s**2,
        "shear": lambda s: -EI * s**3,
        "velocity": lambda s: -V * s,
        "acceleration": lambda s: (V * s) ** 2,
        "foundation_pressure": lambda s: k - c * V * s,
    }
    assert_matches(moving_load, operators, **case)


def on_paper(function, x=0.0, V=100.0, **changes):
    return call(function, **{"x": x, "t": 0, "V": V, "P": 115e3, **PAPER, **changes})


@pytest.mark.parametrize(
    ("V", "c", "expected"),
    [
        (0, PAPER["c"], [0.0014755125103, 0.00549982137914, 0.0014755125103]),
        (100, PAPER["c"], [0.0014059153275, 0.00622534919447, 0.00135024797978]),
        (213, PAPER["c"], [0.015140912799, 0.035994560026, -0.0343204958011]),
        (250, PAPER["c"], [0.0120478882652, 0.000155047118438, -0.000451687756235]),
        (250, 103211.16444897966, [0.00302074650235, 0.00168312243308, -0.000322106973582]),
    ],
)
def test_deflections_of_the_papers_track(V, c, expected):
    assert on_paper(moving_load.deflection, [-2, 0, 2], V, c=c) == pytest.approx(expected, 4e-11, 0)


def test_moments_and_critical_damping_of_the_papers_track():
    expected = [40077.0591392, 45364.6000893, 263704.47694, 1550.64664345]
    assert on_paper(moving_load.moment, V=[0, 100, 213, 250]) == pytest.approx(expected, 2e-11)
    damping = call(moving_load.critical_damping, V=[250, -250], **UNDAMPED)
    assert damping == pytest.approx(103211.16444897966, 1e-14)


def test_many_decades_of_every_parameter():
    for seed in range(120):
        assert_all_fields_match(random_case(seed))


@pytest.mark.parametrize("c", [0.0, 1e-9])
@pytest.mark.parametrize("ratio", [0, 1 - 1e-14, 1 + 1e-14, 1 - 1e-7, -1 - 1e-7])
def test_at_rest_and_beside_the_critical_speed(ratio, c):
    for x in (-3.0, 0.0, 700.0):
        assert_all_fields_match({"x": x, "t": 0, "V": ratio * CRITICAL, "P": 1, **UNDAMPED, "c": c})


@pytest.mark.parametrize("miss", [0, 1e-15, -1e-9, 1e-4, -1e-2])
def test_at_and_beside_a_double_root(miss):
    for V, x in ((20.0, -3.0), (250.0, -40.0), (-900.0, 0.5)):
        c = call(moving_load.critical_damping, V=V, **UNDAMPED) * (1 + miss)
        assert_all_fields_match({"x": x, "t": 0, "V": V, "P": 1, **UNDAMPED, "c": c})


@pytest.mark.parametrize(("x", "c"), [(400.0, 980.0), (-400.0, 980.0), (-3e5, 1e9)])
def test_the_far_field_keeps_its_own_digits(x, c):
    with mp.workdps(DIGITS):
        waves = [
            (s, share * mp.exp(s * x)) for s, share in residues(np.sign(x), 100, **UNDAMPED, c=c)
        ]
        deflection = float(mp.re(sum(wave for _, wave in waves)))
        pressure = float(mp.re(sum((7.5e6 - c * 100 * s) * wave for s, wave in waves)))
    assert on_paper(moving_load.deflection, x, P=1, c=c) == pytest.approx(deflection, 1e-12, 0)
    assert on_paper(moving_load.foundation_pressure, x, P=1, c=c) == pytest.approx(
        pressure, 1e-12, 0
    )


def test_a_decayed_wave_is_zero_and_a_lost_phase_is_refused():
    assert on_paper(moving_load.deflection, [-1e30, 1e30], 300.0).tolist() == [0, 0]
    with pytest.raises(ValueError, match="wavelengths"):
        on_paper(moving_load.deflection, 1e12, 300.0, c=0)


@pytest.mark.parametrize("sign", [1, -1])
def test_resonance_is_refused_only_without_damping(sign):
    for seed in range(40):
        beam = {name: random_case(seed)[name] for name in UNDAMPED}
        V = sign * call(moving_load.critical_speed, **beam)
        with pytest.raises(ValueError, match="no steady state at the critical speed"):
            on_paper(moving_load.deflection, V=V, **beam, c=0)
    assert_all_fields_match(
        {"x": 1, "t": 0, "V": sign * 2, "P": 1, "EI": 4, "k": 1, "m": 1, "c": 1e-20}
    )


def test_no_damping_is_critical_at_rest():
    with pytest.raises(ValueError, match="at rest"):
        call(moving_load.critical_damping, V=0, **UNDAMPED)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(V=st.floats(-2000, 2000), c=st.floats(1, 1e7))
def test_no_point_is_deeper_than_the_peak(V, c):
    beam = {"V": V, **UNDAMPED, "c": c}
    peak, place = (
        call(moving_load.peak_deflection, P=1, **beam),
        call(moving_load.peak_position, **beam),
    )
    profile = call(moving_load.deflection, x=place + np.linspace(-60, 60, 2401), t=0, P=1, **beam)
    assert profile.max() == pytest.approx(peak, 1e-13, 0)
    assert abs(call(moving_load.slope, x=place, t=0, P=1, **beam)) < 1e-13 * peak


def test_roots_over_many_decades():
    for seed in range(25):
        beam = {name: value for name, value in random_case(seed).items() if name not in "xtP"}
        parts = [
            call(f, j=[1, 2, 3, 4], **beam) for f in (moving_load.root_real, moving_load.root_imag)
        ]
        found = parts[0] + 1j * parts[1]
        with mp.workdps(DIGITS):
            for sign, pair in ((-1, found[:2]), (1, found[2:])):
                for s, _ in residues(sign, **beam):
                    assert min(abs(pair - complex(1j * s))) < 1e-14 * abs(s)
