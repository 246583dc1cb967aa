"""On a numba that we have not tested, a module uses none of its internals, for the same values."""

import os
import subprocess
import sys

import pytest
import sympy as sp

from closedform import Argument, Derivation, Formula, Root
from closedform.codegen.module import module_text
from closedform.codegen.runtime.versions import _is_tested_numba

x, y, t = sp.symbols("x y t", positive=True)
SAMPLE = sp.Integral(sp.cos(x * t**2), (t, 0, y)) + Root(t**3 + t - y, t, 0, y) * sp.exp(-x)
CALLS = """
import numba, numpy as np
{change}
import sample
from closedform.generated import _runtime, braced_tower, footing
places = np.linspace(0.5, 8, 30_000)
print(sample._USES_INTERNALS, _runtime._USES_INTERNALS)
print(sample.f(2, np.int64(1)), sample.f(places, 1.5).sum(), sample.f.gradient(0.3, 2.0))
print(sample.g(0.5, 3), numba.njit(lambda v: sample.f(v, 1.0))(places[:3]).tolist())
print(footing.moment_column(places, 8, 3, 20, 5, 10, 4).sum())
print(braced_tower.sway_corner(5, 1, 2, 3, 4))
try:
    sample.f(-1.0, 1.0)
except ValueError as error:
    print(error)
"""


def printed(folder, change):
    code, cache = CALLS.format(change=change), folder / f"cache_{len(change)}"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@pytest.mark.slow
def test_plain_njit_gives_the_same_bits(tmp_path):
    arguments = [Argument(x), Argument(y)]
    formulas = [Formula("f", SAMPLE, arguments), Formula("g", sp.Si(x) + sp.erfi(y), arguments)]
    (tmp_path / "sample.py").write_text(module_text(Derivation("sample", formulas)), "utf-8")
    usual = printed(tmp_path, "")
    assert "its range is" in usual[-1]
    assert printed(tmp_path, 'numba.__version__ = "0.99.0"') == ["False False", *usual[1:]]


@pytest.mark.parametrize("name", ["cgutils.ir", "callconv.create_error_model"])
def test_a_missing_internal_is_noticed(name, monkeypatch):
    monkeypatch.delattr(f"numba.core.{name}")
    assert not _is_tested_numba()
