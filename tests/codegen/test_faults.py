"""Ordinary results of SymPy, through the whole of `derive`."""

import math
from pathlib import Path

import pytest

from closedform import derive


@pytest.mark.slow
@pytest.mark.thorough
def test_ordinary_expressions_have_their_right_values(tmp_path):
    result = derive(Path(__file__).with_name("ordinary_expressions.py"), tmp_path)
    assert result.verdict.passed
    for name, point, value in [
        ("mode", (1, 12.5 * math.pi), 2),
        ("versine", (1e-8,), 0.5),
        ("cut", (4,), 2),
        ("arcs", (2,), 2.88775422371971),
        ("damped", (1, 0.05, 3), -0.845391882739338),
        ("cubic", (1,), -1.87938524157182),
        ("bell", (1e4, 3e4), math.sqrt(math.pi)),
        ("cantilever", (3, 2, 5), -7 / 15),
    ]:
        assert getattr(result.functions, name)(*point) == pytest.approx(value, rel=1e-12), name
