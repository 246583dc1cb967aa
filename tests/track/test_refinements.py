import mpmath as mp
import numpy as np
import pytest
from track.oracle import DIGITS, PAPER, assert_matches, call, random_case, residues

from closedform.generated import moving_load as plain
from closedform.generated import moving_load_harmonic as harmonic
from closedform.generated import moving_load_pasternak as pasternak
from closedform.generated import moving_load_rayleigh as rayleigh
from closedform.generated import moving_load_spread as spread
from closedform.generated import moving_load_timoshenko as timoshenko

WHEEL = {"x": 1.0, "t": 0.0, "V": 100.0, "P": 115e3, **PAPER}
SEEDS = range(200, 240)


def share(seed):
    """Return a number between 1e-6 and 0.5."""
    return 0.5 * 10 ** np.random.default_rng([seed, 1]).uniform(-5.7, 0)


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (pasternak, {"N": 0, "G": 0}),
        (rayleigh, {"J": 0}),
        (timoshenko, {"J": 0, "GA": 1e30}),
        (spread, {"L": 1e-14}),
        (harmonic, {"omega": 0}),
    ],
)
def test_each_reduces_to_the_plain_beam(module, limit):
    x, V, c = np.ix_(
        [-9.0, -1, 0, 0.3, 4], [-300.0, 0, 100, 250], [0, 980, 103211.16444897966, 1e6]
    )
    inputs = {**WHEEL, "x": x, "V": V, "c": c}
    expected = call(plain.deflection, **inputs)
    errors = call(module.deflection, **inputs, **limit) - expected
    assert np.all(np.abs(errors) < 1e-13 * np.abs(expected).max(axis=0))


def test_axial_force_and_shear_layer_over_many_decades():
    for seed in SEEDS:
        case = random_case(seed)
        force = (case["k"] * case["EI"]) ** 0.5
        case |= {"N": -2 * force * share(seed), "G": force * 1e-3 / share(seed + 1)}
        assert_matches(pasternak, {"deflection": lambda s: 1}, **case)


def test_rayleigh_and_timoshenko_over_many_decades():
    for seed in SEEDS:
        case = random_case(seed, fastest=30, heaviest=30)
        EI, V, critical = (
            case["EI"],
            case["V"],
            (4 * case["k"] * case["EI"] / case["m"] ** 2) ** 0.25,
        )
        fastest = max(abs(V), critical)
        case["J"] = share(seed) * EI / fastest**2
        assert_matches(rayleigh, {"deflection": lambda s: 1}, **case)
        case["GA"] = case["m"] * fastest**2 / share(seed + 1)
        flexibility = (EI - mp.mpf(case["J"]) * V**2) / case["GA"]
        assert_matches(timoshenko, {"deflection": lambda s, f=flexibility: 1 - f * s**2}, **case)


def test_harmonic_load_over_many_decades():
    for seed in range(300, 400):
        case = random_case(seed, fastest=99, heaviest=9e3)
        ratio = 6 * share(seed) if seed % 2 else 4e-3 / share(seed)
        case["omega"] = ratio * (case["k"] / case["m"]) ** 0.5
        assert_matches(harmonic, {"deflection": lambda s: 1}, **case)


def test_spread_load_over_many_decades():
    for seed in SEEDS:
        case = random_case(seed) | {"t": 0.0}
        case["L"] = (case["EI"] / case["k"]) ** 0.25 * 1e4 * share(seed) ** 2
        case["x"] = case["L"] * (seed % 5 - 2) / 3
        beam = {name: case[name] for name in ("V", "EI", "k", "m", "c")}
        with mp.workdps(DIGITS):
            ends = [case["x"] + side * mp.mpf(case["L"]) / 2 for side in (-1, 1)]
            exact = allowed = 0
            for sign, clip in ((1, max), (-1, min)):
                for s, weight in residues(sign, **beam):
                    low, high = (s * clip(end, 0) for end in ends)
                    part = case["P"] / case["L"] * weight * (mp.exp(high) - mp.exp(low)) / s
                    radians = max(abs(z * mp.exp(z)) for z in (low, high))
                    exact, allowed = exact + part.real, allowed + 1e-12 * abs(part) * (1 + radians)
            assert abs(call(spread.deflection, **case) - exact) <= allowed, case


def test_a_long_load_sinks_the_beam_like_its_springs():
    found = call(spread.deflection, **WHEEL, L=1e4)
    assert found == pytest.approx(115e3 / 1e4 / PAPER["k"], 1e-13)


@pytest.mark.parametrize(
    ("module", "extras"),
    [(pasternak, {"N": -3e6, "G": 1e6}), (rayleigh, {"J": 9}), (timoshenko, {"J": 9, "GA": 5e7})],
)
def test_each_resonates_at_its_critical_speed(module, extras):
    V = call(module.critical_speed, EI=7.08e6, k=7.5e6, m=320, **extras)
    with pytest.raises(ValueError, match="no steady state at the critical speed"):
        call(module.deflection, **WHEEL | {"V": V, "c": 0}, **extras)


@pytest.mark.parametrize(
    ("module", "changes", "cause"),
    [
        (pasternak, {"N": -1.5e7, "G": 0}, "N = -15"),
        (rayleigh, {"J": 800}, "bar wave"),
        (timoshenko, {"J": 0, "GA": 3e6}, "shear wave"),
        (harmonic, {"V": 0, "c": 0, "omega": (7.5e6 / 320) ** 0.5}, "resonance"),
        (harmonic, {"V": (4 * 7.5e6 * 7.08e6 / 320**2) ** 0.25, "c": 0, "omega": 0}, "resonance"),
        (harmonic, {"x": 1e12, "c": 0, "omega": 300}, "wavelengths"),
        (rayleigh, {"x": 1e6, "c": 0, "J": 708 * (1 - 1e-8)}, "wavelengths"),
    ],
)
def test_what_has_no_steady_state_is_refused(module, changes, cause):
    with pytest.raises(ValueError, match=cause):
        call(module.deflection, **WHEEL | changes)


def test_a_compression_that_cancels_the_shear_layer_leaves_the_plain_beam():
    wheel = WHEEL | {"x": -1e3, "V": 300.1, "c": 0}
    cancelled = call(pasternak.deflection, **wheel, N=-1e14, G=1e14)
    assert cancelled == pytest.approx(call(plain.deflection, **wheel), rel=1e-11, abs=0)


def test_both_sides_of_a_harmonic_resonance():
    # The load resonates with a wave whose group velocity is V and whose frequency it matches.
    for wavenumber in (0.3, 0.8, 1.5, 4.0):
        frequency = (1 + wavenumber**4) ** 0.5
        V = 2 * wavenumber**3 / frequency
        case = {"x": 2, "t": 0, "P": 1, "EI": 1, "k": 1, "m": 1, "c": 0}
        case["omega"] = abs(frequency - V * wavenumber)
        with pytest.raises(ValueError, match="resonance"):
            call(harmonic.deflection, V=V, **case)
        for miss in (-1e-7, 1e-7):
            with mp.workdps(DIGITS):
                terms = residues(1, V * (1 + miss), 1, 1, 1, 0, omega=case["omega"])
                exact = sum(weight * mp.exp(2 * s) for s, weight in terms)
            found = call(harmonic.deflection, V=V * (1 + miss), **case)
            assert abs(found - exact.real) < 1e-7 * abs(exact)
