import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.generated import layer_removal

STRIP = {"H": 2.0, "l": 50.0, "E": 1e5}


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.floats(0, 1.5), st.floats(1e-3, 0.4))
def test_a_uniform_stress_comes_back_from_any_layer(z, delta):
    before, after = (layer_removal.tip_deflection(at, 80.0, 80.0, **STRIP) for at in (z, z + delta))
    stress = layer_removal.layer_stress(z, delta, before, after, 80 * z, **STRIP)
    assert after > 0
    assert stress == pytest.approx(80, rel=1e-10)


def test_a_layer_cannot_take_the_whole_strip():
    with pytest.raises(ValueError, match="nothing of the strip"):
        layer_removal.layer_stress(1.5, 0.5, 0.0, 0.1, 0.0, **STRIP)
