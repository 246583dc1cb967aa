import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from track.oracle import BRIDGE, call

from closedform.generated import span

CROSSING = {"x": 6.0, "t": 0.1, "V": 70.0, "P": 170e3, **BRIDGE, "modes": 3}
SPAN = {name: BRIDGE[name] for name in ("L", "EI", "m")}
FIELDS = ("deflection", "velocity", "acceleration", "moment", "shear")


def by_residues(x, t, V, P, L, EI, m, zeta, modes):
    """Return the fields, their natural sizes and the radians that rounding acts on."""
    x, t, V, P, L, EI, m = map(mp.mpf, (x, t, V, P, L, EI, m))
    zeta, total = zeta + mp.mpf(10) ** -60, np.zeros(5, object)
    for j in range(modes, 0, -1):
        beta = j * mp.pi / L
        omega, driving = beta**2 * mp.sqrt(EI / m), beta * V
        root = omega * mp.mpc(-zeta, mp.sqrt(1 - zeta**2))
        poles = [root, mp.conj(root), 1j * driving, -1j * driving]
        q = np.zeros(3, object)
        for since, sign in ((t, 1), (t - L / V, -((-1) ** j))):
            for s in poles if since > 0 else ():
                residue = driving * mp.exp(s * since) / mp.fprod(s - o for o in poles if o != s)
                q += [mp.re(sign * 2 * P / (m * L) * residue * s**n) for n in range(3)]
        sine, cosine = mp.sin(beta * x), mp.cos(beta * x)
        total += [*(q * sine), EI * beta**2 * q[0] * sine, EI * beta**3 * q[0] * cosine]
    kappa = driving / omega
    factors = [1, omega * kappa / (1 + kappa), omega**2 * kappa, EI * beta**2, EI * beta**3]
    sizes = np.array(factors) * 2 * P / (m * L * omega**2 * (1 + kappa))
    radians = (
        modes**2 * min(omega * t, 1 / zeta) * np.array([min(kappa, 1), 1, 1, *[min(kappa, 1)] * 2])
    )
    return total, sizes, radians


def test_values_by_duhamels_integral():
    both = CROSSING | {"t": [0.1, 0.5]}
    assert call(span.deflection, **both) == pytest.approx(
        [1.850884432e-3, -3.925469299e-4], 1e-9, 0
    )
    assert call(span.acceleration, **both) == pytest.approx([-0.4249851278, 0.5469068309], 1e-9)


@pytest.mark.parametrize("seed", range(120))
def test_rounding_over_many_decades(seed):
    rng = np.random.default_rng(seed)
    L, EI, m, P = 10 ** rng.uniform([-4, -6, -6, -6], [4, 16, 9, 9])
    near_resonance = rng.integers(1, 3) * (1 + rng.choice([0, 1, -1]) * 10 ** rng.uniform(-15, -2))
    V = np.pi / L * np.sqrt(EI / m) * rng.choice([near_resonance, 10 ** rng.uniform(-7, 7)])
    zeta = rng.choice([0, 10 ** rng.uniform(-14, -1), rng.uniform(0, 0.99), 0.99])
    t = L / V * rng.choice([rng.uniform(0, 3), 10 ** rng.uniform(-9, 0), 1, 1 + 1e-9])
    inputs = {"x": L * rng.uniform(), "t": t, "V": V, "P": P, "L": L, "EI": EI, "m": m}
    inputs |= {"zeta": zeta, "modes": int(rng.integers(1, 6))}
    with mp.workdps(120):
        for name, exact, size, radians in zip(FIELDS, *by_residues(**inputs), strict=True):
            error = abs(call(getattr(span, name), **inputs) - exact)
            assert error <= size * (1e-13 + 1e-15 * radians), (name, inputs)


def test_undamped_resonance_leaves_half_pi_times_the_static_deflection():
    V = call(span.critical_speed, **SPAN, j=1)
    inputs = CROSSING | {"x": 7.5, "t": 15 / V, "V": V, "zeta": 0, "modes": 1}
    static = 2 * 170e3 * 15**3 / (np.pi**4 * 7.694e9)
    assert call(span.deflection, **inputs) == pytest.approx(np.pi / 2 * static, 1e-14, 0)


@pytest.mark.parametrize("V", [1e-9, 1e-25])
def test_a_crawl_is_statics(V):
    inputs = CROSSING | {"x": 7.5, "t": 5 / V, "V": V, "zeta": 0}
    assert call(span.moment_corrected, **inputs) == pytest.approx(170e3 * 2.5, 1e-10)
    assert call(span.shear_corrected, **inputs) == pytest.approx(-170e3 / 3, 1e-10)
    with pytest.raises(ValueError, match="rounding loses the phase"):
        call(span.acceleration, **inputs)


def test_right_under_the_force_the_shear_is_that_beyond_it():
    inputs = CROSSING | {"x": [6 - 1e-9, 6, 6 + 1e-9], "t": 0.125, "V": 48}
    before, under, beyond = call(span.shear_corrected, **inputs)
    assert (before - under, under) == pytest.approx((170e3, beyond))


@pytest.mark.parametrize(("i", "j"), [(1, 1), (4, 1), (1, 2), (2, 3)])
def test_a_speed_of_cancellation_leaves_its_mode_at_rest(i, j):
    V = call(span.cancellation_speed, i=i, **SPAN, j=j)
    inputs = CROSSING | {"t": 15 / V + np.linspace(0, 1, 9), "V": V, "zeta": 0}
    lower = call(span.deflection, **inputs | {"modes": j - 1}) if j > 1 else 0
    assert call(span.deflection, **inputs | {"modes": j}) == pytest.approx(lower, abs=1e-16)


@pytest.mark.parametrize("i", [1, 2])
def test_at_a_speed_of_resonance_the_forces_add_up(i):
    V = call(span.resonance_speed, i=i, D=18, **SPAN, j=1)
    inputs = CROSSING | {"t": 3.1 - 18 * np.arange(5) / V, "V": V, "zeta": 0, "modes": 1}
    each = call(span.deflection, **inputs)
    assert each == pytest.approx(np.full(5, each[0]), 1e-11, 0)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0.01, 0.6), st.floats(1, 400), st.floats(0.1, 10), st.floats(-3, 3))
def test_a_scale_model_under_any_load(t, V, size, load):
    inputs = CROSSING | {"t": t, "V": V}
    model = inputs | {name: size * inputs[name] for name in ("x", "t", "L")}
    model |= {"EI": size**4 * 7.694e9, "m": size**2 * 15000, "P": load * size**2 * 170e3}
    for function, power, unit in ((span.deflection, 1, 1e-3), (span.moment_corrected, 3, 1e6)):
        expected = load * size**power * call(function, **inputs)
        assert call(function, **model) == pytest.approx(expected, abs=1e-12 * unit * size**power)


@pytest.mark.parametrize(
    "change", [{"x": 15.1}, {"x": -1}, {"V": 0}, {"zeta": 1}, {"zeta": -0.1}, {"modes": 2.5}]
)
def test_out_of_range(change):
    with pytest.raises(ValueError, match=f"deflection: {next(iter(change))} = "):
        call(span.deflection, **CROSSING | change)
