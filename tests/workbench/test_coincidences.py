"""The search lands where a formula is 0/0 or changes branch, which random points never do."""

import os
import subprocess
import sys

import pytest
import sympy as sp
from support import compiled

from closedform import Argument, Check, Derivation, Formula, InputError, VerificationError, derive
from closedform.derivations.records.routine import Routine
from closedform.workbench.judging.coincidences import QUICK, Coincidences
from closedform.workbench.judging.judge import judge

k, EI, u = sp.symbols("k EI u", positive=True)
ARGUMENTS = [Argument(k), Argument(EI)]


def hidden(inner):
    """The ratio is formed outside the routine, and the coincidence lies inside it."""
    return Formula("f", Routine("inner", [u], {}, [inner]).parts(k / EI)[0], ARGUMENTS)


@pytest.mark.parametrize(
    "inner",
    [1 / (u - 47.3) ** 2, sp.sqrt(sp.Abs(u - 47.3)), sp.Piecewise((u, u < 47.3), (2, True))],
)
def test_a_coincidence_is_found_to_the_last_digit(inner):
    search, starts = Coincidences(QUICK._replace(round_points=0)), [{k: 3.0, EI: 2.0}]
    search.seek(formula := hidden(inner), starts, 1)
    ratios = [point[k] / point[EI] for point, _ in search.places(formula, starts)]
    assert ratios == pytest.approx([47.3, 47.3], rel=1e-15)


@pytest.mark.parametrize(
    ("inner", "passes"), [((u**2 - 47) / (u - sp.sqrt(47)), False), (u + sp.sqrt(47), True)]
)
def test_a_file_whose_function_cancels_at_a_coincidence_fails(inner, passes):
    derivation = Derivation("sample", [hidden(inner)])
    check = Check("f", {"k": 3.0, "EI": 2.0}, 1.5 + 47**0.5, tolerance=1e-12)
    assert judge(derivation, compiled(derivation), [check]).passed == passes


def test_every_formula_that_fails_is_named(tmp_path):
    names = [f"f{number}" for number in range(7)]
    (tmp_path / "wrong.py").write_text(f"""
import sympy as sp
from closedform import Argument, Check, Formula
x = sp.Symbol("x", positive=True)
def derive():
    return [Formula(name, 2 * x, [Argument(x)]) for name in {names}]
def verify(functions):
    return [Check(name, {{"x": 1}}, 3, tolerance=1e-9) for name in {names}]
""")
    with pytest.raises(VerificationError) as error:
        derive(tmp_path / "wrong.py", tmp_path / "out")
    assert all(name in str(error.value) for name in names)


def test_a_folder_that_takes_no_file_is_refused_before_the_problem_is_read(tmp_path, monkeypatch):
    def refuse(**options):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("closedform.workbench.places.TemporaryFile", refuse)
    with pytest.raises(InputError, match=r"cannot write to .*: Permission denied"):
        derive("no such file.toml", tmp_path / "deep" / "out")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_fork_while_another_thread_compiles():
    script = """
import os, signal, threading, time
from closedform.generated import _runtime
def compile_slowly():
    with _runtime._compiler():
        started.set()
        time.sleep(0.5)
started = threading.Event()
threading.Thread(target=compile_slowly).start()
started.wait()
if child := os.fork():
    raise SystemExit(os.waitpid(child, 0)[1] != 0)
signal.alarm(10)
with _runtime._compiler():
    os._exit(0)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
