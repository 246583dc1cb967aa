import mpmath as mp
import numpy as np
import pytest
from scipy import integrate
from track.oracle import DIGITS, PAPER, call, random_case, residues

from closedform.generated import beam_green, moving_load

UNIT = {"t": 1, "EI": 1, "m": 1}


def test_the_static_response_is_the_moving_one_at_rest():
    x = np.linspace(-9, 9, 19)
    expected = call(moving_load.deflection, x=x, t=0, V=0, P=1, **PAPER)
    assert call(beam_green.static, x=x, EI=7.08e6, k=7.5e6) == pytest.approx(expected, 1e-13, 0)


@pytest.mark.parametrize("ratio", [0, 1e-6, 0.5, 1 - 1e-12, 1 + 1e-12, 3, 1e5])
def test_receptance_over_many_decades(ratio):
    for seed in range(6):
        beam = {name: random_case(seed)[name] for name in PAPER}
        beam["omega"] = ratio * (beam["k"] / beam["m"]) ** 0.5
        with mp.workdps(DIGITS):
            terms = residues(1, 0, **beam)
            x = float(seed / abs(terms[0][0]))
            exact = complex(sum(share * mp.exp(s * x) for s, share in terms))
        real = call(beam_green.receptance_real, x=-x, **beam)
        found = real + 1j * call(beam_green.receptance_imag, x=x, **beam)
        assert abs(found - exact) < 1e-14 * abs(terms[0][1])


def test_undamped_resonance_is_refused():
    with pytest.raises(ValueError, match="no steady state"):
        call(beam_green.receptance_real, x=0, omega=(7.5e6 / 320) ** 0.5, **PAPER | {"c": 0})


def test_impulse_on_the_papers_track_and_before_it():
    expected = pytest.approx([0, 0, 6.01815569e-6], 1e-9, 0)
    inputs = {"t": [-1, 0, 0.01], **PAPER, "c": 0}
    assert call(beam_green.impulse_at_origin, **inputs) == expected
    assert call(beam_green.impulse, x=0, **inputs) == expected


@pytest.mark.parametrize(
    ("k", "c"),
    [(1e-9, 0), (1, 2), (1.05, 2), (30, 1), (1e4, 0), (1, 9), (50, 190), (9, 700), (1e3, 1e6)],
)
def test_impulse_at_the_origin_in_every_regime(k, c):
    with mp.workdps(50):
        series = mp.hyp0f1(1.25, (mp.mpf(c) ** 2 / 4 - k) / 4)
        exact = float(mp.exp(-mp.mpf(c) / 2) * series / mp.sqrt(2 * mp.pi))
    assert call(beam_green.impulse_at_origin, **UNIT, k=k, c=c) == pytest.approx(exact, 1e-13, 0)
    if c < 800:
        assert call(beam_green.impulse, x=0, **UNIT, k=k, c=c) == pytest.approx(exact, 1e-12, 0)


@pytest.mark.parametrize("x", [0.5, 5.9, 6.1, 100, 1e4])
def test_a_free_beam_gives_fresnel_integrals(x):
    with mp.workdps(50):
        z = x / mp.sqrt(2 * mp.pi)
        exact = mp.sin((mp.mpf(x) ** 2 + mp.pi) / 4) / mp.sqrt(mp.pi)
        exact += x / 2 * (mp.fresnels(z) - mp.fresnelc(z))
    assert call(beam_green.impulse, x=x, **UNIT, k=1e-30, c=0) == pytest.approx(
        float(exact), 1e-12, 0
    )


@pytest.mark.parametrize(("k", "c"), [(40, 1), (1e4, 0), (1, 30)])
def test_the_two_paths_of_the_impulse_meet(k, c):
    seam = 6 + 3.2 * abs(k - c**2 / 4) ** 0.25
    near, far = call(beam_green.impulse, x=seam * (1 + np.array([-1e-15, 1e-15])), **UNIT, k=k, c=c)
    assert near == pytest.approx(far, abs=1e-13)


def test_impulses_along_the_path_add_up_to_the_moving_load():
    track, V = {"EI": 1, "k": 1, "m": 1, "c": 1.5}, 2.0
    age = np.linspace(0, 6, 601) ** 2  # the squares take out the square root at the start
    responses = call(beam_green.impulse, x=V * age, t=age, **track)
    total = integrate.simpson(2 * np.sqrt(age) * responses, dx=0.01)
    assert total == pytest.approx(call(moving_load.deflection, x=0, t=0, V=V, P=1, **track), 1e-7)


def test_a_time_beyond_the_quadrature_is_refused():
    with pytest.raises(ValueError, match="at most 400"):
        call(beam_green.impulse, x=1, t=10, **PAPER)
