"""Numba's known hazards: caches, processes, forks and threads."""

import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy as sp
from support import compiled

from closedform.codegen.files import write_if_changed
from closedform.codegen.module import module_text
from closedform.derivations import Argument, Derivation, Formula, Root
from closedform.generated import _runtime, sprengel

x, y = sp.symbols("x y", positive=True)


def sample(factor=2):
    return Derivation("sample", [Formula("f", factor * x + y, [Argument(x), Argument(y)])])


def start(folder, code, **environment):
    command = [sys.executable, "-B", "-c", f"import sample\n{textwrap.dedent(code)}"]
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.Popen(
        command, cwd=folder, env=inherited | environment, stdout=subprocess.PIPE, text=True
    )


def output_of(process):
    output = process.communicate(timeout=300)[0]
    assert process.returncode == 0
    return output.strip()


@pytest.fixture
def folder(tmp_path):
    write_if_changed(tmp_path / "sample.py", module_text(sample()))
    return tmp_path


@pytest.mark.slow
def test_processes_compile_at_once_and_leave_a_cache_that_skips_the_compiler(folder):
    many = "[1.0, 2.0] * 20_000"
    calls = [f"{many}, 3.0", f"3.0, {many}", "[1.0, 2.0], 3.0"]
    expected = ["[5. 7.]", "[7. 8.]", "[5. 7.]"]
    processes = [start(folder, f"print(sample.f({call})[:2])") for call in calls]
    assert list(map(output_of, processes)) == expected
    warm = "; ".join(f"print(sample.f({call})[:2])" for call in calls)
    warm += "; import sys; print({'numba.np.linalg', 'sympy'} & set(sys.modules))"
    assert output_of(start(folder, warm)).splitlines() == [*expected, "set()"]


@pytest.mark.slow
def test_a_regenerated_module_ignores_an_old_or_damaged_cache(folder):
    path, code = folder / "sample.py", "print(sample.f(1, 1))"
    assert output_of(start(folder, code)) == "3.0"
    old = path.stat()
    write_if_changed(path, module_text(sample(3)))
    os.utime(path, ns=(old.st_atime_ns, old.st_mtime_ns))
    assert path.stat().st_size == old.st_size
    assert output_of(start(folder, code)) == "4.0"
    for cached in folder.glob("__pycache__/*.nbc"):
        cached.write_bytes(b"damaged")
    assert output_of(start(folder, code)) == "4.0"


def test_with_nowhere_to_cache_it_still_works(folder):
    # A file in the folder's place stops root too, whom permissions would not.
    blocked = folder / "__pycache__"
    blocked.touch()
    process = start(folder, "print(sample.f(1, 1))", HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert output_of(process) == "3.0"
    assert not list(folder.rglob("*.nbi"))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork")
def test_a_forked_pool_works_after_threads(folder):
    code = """
        import functools, multiprocessing, numpy
        values = numpy.ones(100_000)
        threaded = functools.partial(sample.f, y=1.0, parallel=True)
        threaded(values)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(numpy.unique(pool.map(threaded, [values] * 4)))
    """
    assert output_of(start(folder, code)) == "[3.]"


def test_threads_may_race_to_the_first_call():
    function, values = compiled(sample()).f, np.arange(1.0, 20_000)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda shift: function(values, shift), range(1, 17)))
    assert (results == 2 * values + np.arange(1, 17)[:, None]).all()


def test_a_failed_write_leaves_the_old_module_whole(folder, monkeypatch):
    path = folder / "sample.py"
    before = path.read_bytes()
    assert not write_if_changed(path, before)

    def interrupt(*paths):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_if_changed(path, "new")
    assert [file.read_bytes() for file in folder.iterdir()] == [before]


def test_the_loop_with_its_range_checks_is_vectorised():
    import numba

    family = sprengel.deflection_top._compiled.family
    loop = numba.njit(error_model="numpy")(_runtime._value_loop(family, "fffffss", 0))
    loop((*np.full((5, 8), 3.0), 1.0, 1.0), (np.empty(8),), 0.0)
    assert "llvm.sqrt.v" in loop.inspect_llvm(loop.signatures[0])


@pytest.mark.slow
def test_it_works_with_numbas_compiler_turned_off(tmp_path):
    t = sp.Symbol("t", real=True)
    value = sp.exp(-y) * Root(t**2 - x, t, 0, 9) + sp.Integral(sp.besselj(0, t), (t, 0, y)) * y
    formula = Formula(
        "f", value + sp.re(sp.sqrt(x - 5), evaluate=False), [Argument(x), Argument(y)]
    )
    write_if_changed(tmp_path / "sample.py", module_text(Derivation("sample", [formula])))
    code = (
        "print(sample.f(4, 1e-30), sample.f([4] * 30_000, 1e-30)[0], sample.f.gradient(4, 1e-30))"
    )
    process = start(tmp_path, code, NUMBA_DISABLE_JIT="1")
    assert output_of(process) == "2.0 2.0 {'x': 0.25, 'y': -2.0}"


@pytest.mark.slow
def test_the_gradient_by_forty_arrays():
    symbols = sp.symbols("x:40", positive=True)
    total = sum(weight * symbol**2 for weight, symbol in enumerate(symbols))
    function = compiled(Derivation("sample", [Formula("f", total, list(map(Argument, symbols)))])).f
    gradient = function.gradient([[1], [2]], *[[1.0, 3.0]] * 39)
    assert gradient["x39"].tolist() == [[78, 234]] * 2


@pytest.mark.slow
def test_a_refusal_among_scalars_does_not_hang_the_compiler():
    code = """if True:
        import numpy as np
        from closedform.generated.moving_load import deflection
        x, rest = np.linspace(0, 1, 30_000), (1, 7e6, 7e6, 320, 980.0)
        assert np.isfinite(deflection(x, 0, 100.0, *rest)).all()
        assert np.isnan(deflection(1.0, 0, 1e50, *rest, invalid="nan"))
        assert np.isnan(deflection(x, 0, 1e50, *rest, invalid="nan")).all()
    """
    subprocess.run([sys.executable, "-c", code], check=True, timeout=300)
