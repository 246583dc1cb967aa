"""The textbook route in many digits: all four roots by mpmath, then a residue at each."""

import mpmath as mp
import numpy as np

DIGITS = 120
PAPER = {"EI": 7.08e6, "k": 7.5e6, "m": 320.0, "c": 0.02 * (7.5e6 * 320) ** 0.5}
BRIDGE = {"L": 15.0, "EI": 7.694e9, "m": 15000.0, "zeta": 0.01}


def call(function, **inputs):
    """Call with arrays throughout, as the judge does, so that one compiled loop serves all."""
    arrays = np.broadcast_arrays(*inputs.values())
    doubled = [np.tile(np.ravel(array), 2).astype(float) for array in arrays]
    values = function(**dict(zip(inputs, doubled, strict=True)))
    return values[: arrays[0].size].reshape(arrays[0].shape)[()]


def residues(sign, V, EI, k, m, c, N=0, G=0, J=0, GA=mp.inf, omega=0):
    """Return the roots s ahead (sign 1) or behind (-1), each with its share of 1 / D."""
    V, EI, k, m, c, N, G, J, GA, omega = map(mp.mpf, (V, EI, k, m, c, N, G, J, GA, omega))
    c += mp.sqrt(k * m) * mp.mpf(10) ** -70  # the limit of vanishing damping
    bending, rate = EI - J * V**2, 1j * omega
    support = [m * V**2 - N - G, -V * (c + 2 * m * rate), k + c * rate + m * rate**2]
    quartic = [bending, 0, *support]
    for power, term in enumerate(support):
        quartic[power] -= term * bending / GA
    unit = mp.root(k / EI, 4)
    scaled = [term / (quartic[0] * unit**power) for power, term in enumerate(quartic)]
    # Rough roots save most of the time. Each is moved a little, in case two are equal.
    rough = np.roots(list(map(complex, scaled))) * (1 + 1e-9 * 1j ** np.arange(4))
    roots = mp.polyroots(scaled, 2000, False, 300, roots_init=list(map(mp.mpc, rough)))
    side = [unit * root for root in roots if sign * mp.re(root) < 0]
    assert len(side) == 2
    return [(root, sign / mp.polyval(quartic, root, derivative=True)[1]) for root in side]


def assert_matches(module, operators, *, x, t, P, **beam):
    """Hold functions to 1e-14 of their size at the load, and as much again for each radian.

    `operators` maps a function's name to the factor that it puts on a wave exp(s X).
    """
    with mp.workdps(DIGITS):
        X = mp.mpf(x) - mp.mpf(beam["V"]) * t
        terms = residues(1 if X >= 0 else -1, **beam)
        turn = P * mp.expj(mp.mpf(beam.get("omega", 0)) * t)
        radians = max(abs(s * X * mp.exp(s * X)) for s, _ in terms)
        for name, operator in operators.items():
            shares = [(s, operator(s) * share) for s, share in terms]
            exact = mp.re(turn * sum(share * mp.exp(s * X) for s, share in shares))
            value, slope = (abs(sum(share * s**n for s, share in shares)) for n in (0, 1))
            size = abs(P) * (value + slope / max(abs(s) for s, _ in terms))
            found = call(getattr(module, name), x=x, t=t, P=P, **beam)
            allowed = 1e-14 * max(size, abs(exact)) * (1 + radians)
            assert abs(found - exact) <= allowed, (name, x, t, beam, found, float(exact))


def random_case(seed, *, fastest=1e4, heaviest=1e7):
    """Return a point and a beam with any units. A third of the dampings are zero."""
    rng = np.random.default_rng(seed)

    def decades(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    EI, k, m = decades(1e-8, 1e16), decades(1e-6, 1e14), decades(1e-6, 1e9)
    length, critical = (EI / k) ** 0.25, (4 * k * EI / m**2) ** 0.25
    V = critical * rng.choice([-1, 1]) * rng.choice([decades(1e-8, fastest), rng.uniform(0, 3)])
    c = (k * m) ** 0.5 * rng.choice([0, decades(1e-14, heaviest), decades(1e-3, 10)])
    X = length * rng.choice([-1, 1]) * rng.choice([decades(1e-6, 1e4), decades(0.1, 30)])
    t = decades(1e-3, 1e4) * length / critical
    return {
        "x": X + V * t,
        "t": t,
        "V": V,
        "P": decades(1e-6, 1e9),
        "EI": EI,
        "k": k,
        "m": m,
        "c": c,
    }
