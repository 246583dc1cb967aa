import mpmath as mp
import pytest

from closedform.generated import strip_rolling


def tselikov(h0, h1, R, mu, K, back, front):
    """Return the neutral thickness and the mean pressure, by root finding and quadrature."""
    h0, h1, R, mu, K, back, front = map(mp.mpf, (h0, h1, R, mu, K, back, front))
    delta = 2 * mu * mp.sqrt(R / (h0 - h1))

    def entry(h):
        return (K - back - K / delta) * (h0 / h) ** delta + K / delta

    def exit_(h):
        return (K - front + K / delta) * (h / h1) ** delta - K / delta

    neutral = mp.findroot(lambda h: mp.log(entry(h) / exit_(h)), (h1, h0), solver="anderson")
    return neutral, (mp.quad(exit_, [h1, neutral]) + mp.quad(entry, [neutral, h0])) / (h0 - h1)


@pytest.mark.parametrize(
    "rolling",
    [
        (2.0, 1.0, 100.0, 0.05, 1.0, 0.0, 0.3),  # delta = 1, a removable singularity
        (2.0, 1.0, 100.0, 0.05 + 1e-11, 1.0, 0.0, 0.3),
        (1.0, 1 - 1e-12, 100.0, 0.1, 1.0, 0.0, 0.0),  # a skin pass
        (0.1, 0.05, 300.0, 0.2, 1.0, 0.5, 0.2),  # a foil, with a tall friction hill
        (1.1, 1.0, 10.0, 0.006, 1.0, 0.0, 0.09),  # almost drawing
    ],
)
def test_edges_of_the_range(rolling):
    with mp.workdps(40):
        neutral, mean = map(float, tselikov(*rolling))
    assert strip_rolling.neutral_thickness(*rolling) == pytest.approx(neutral, rel=1e-13)
    assert strip_rolling.mean_pressure_on_chord(*rolling) == pytest.approx(mean, rel=1e-12)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"mu": 0.03}, "skid"),
        ({"back": 0.6}, "skid"),
        ({"front": 0.9}, "pulled through"),
        ({"h1": 5.0}, "h1 = 5"),
    ],
)
def test_an_impossible_pass_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        strip_rolling.neutral_thickness(
            **{"h0": 5.0, "h1": 4.0, "R": 150.0, "mu": 0.15, "K": 1.0, **change}
        )
