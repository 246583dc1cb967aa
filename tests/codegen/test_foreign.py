"""C and JavaScript give Python's values and refusals."""

import shutil
import subprocess

import numpy as np
import pytest
import sympy as sp
from foreign import LANGUAGES, needs_cc
from support import ROOT

import closedform
from closedform import Argument, Condition, Derivation, Formula, Root
from closedform.codegen.foreign.c import c_source
from closedform.codegen.module import ModuleSource
from closedform.derivations.records.exact import evaluate_exact

x, t = sp.symbols("x t", real=True)
a, k = sp.Symbol("double", positive=True), sp.Symbol("κ", integer=True)
EXPRESSIONS = {
    "kinks": sp.Min(x, a) * abs(x) + sp.Max(x, -a) + sp.Mod(x, a) + sp.sign(x) * (-1) ** k,
    "cases": sp.Piecewise((sp.log(x) ** 5, (x > 1) & (k > 0)), (sp.atan2(x, a), True)),
    "total": sp.Sum(sp.cos(t * x), (t, 1, k)),
    "area": sp.Integral(sp.exp(-t) / sp.sqrt(t), (t, 0, a)),
    "zero": x * Root(t * sp.tanh(t) - a, t, 0, a + 2),
    "versine": (1 - sp.cos(x / 10**6)) / x**2,
}
ARGUMENTS = [Argument(x, at_most=3 * a), Argument(a), Argument(k, at_most=50)]
RULE = Condition(sp.Ne(k, 7), k, r"7 is unlucky */ </script><b> ??/ \ ")
FORMULAS = [Formula(name, e, ARGUMENTS, conditions=[RULE]) for name, e in EXPRESSIONS.items()]
VALID = [[0.3, 0.9, 4], [2.5, 3.1, 3], [-1.7, 0.4, -2]]
INVALID = [[3, 0.9, 4], [0.3, -1, 4], [0.3, 0.9, 4.5], [0.3, 0.9, 7]]


@pytest.fixture(scope="module")
def module():
    bessel = Formula("wave", sp.besselj(0, a), [Argument(a)])
    return ModuleSource(Derivation("sample", [*FORMULAS, bessel]), guard=True)


@pytest.mark.slow
@pytest.mark.xdist_group("foreign")
@pytest.mark.parametrize("run", LANGUAGES)
def test_values_and_refusals(run, module, tmp_path):
    values = run(module, dict.fromkeys(EXPRESSIONS, VALID + INVALID), tmp_path)
    assert c_source(module).left_out == {"wave": "besselj"}
    for formula in FORMULAS:
        points = (dict(zip(("x", "double", "κ"), row, strict=True)) for row in VALID)
        true = [float(evaluate_exact(formula, point)) for point in points]
        assert values[formula.name][: len(VALID)] == pytest.approx(true, rel=1e-12, abs=0)
        assert np.isnan(values[formula.name][len(VALID) :]).all()


@pytest.mark.slow
@needs_cc
@pytest.mark.skipif(not shutil.which("gfortran"), reason="no Fortran compiler")
def test_the_call_from_fortran(tmp_path):
    files = closedform.export("tank", out=tmp_path, language="c")
    assert [file.name for file in files] == ["tank.h", "tank.c"]
    subprocess.run(["cc", "-std=c99", "-c", "tank.c"], cwd=tmp_path, check=True)
    program = ROOT / "examples" / "tank_moment.f90"
    subprocess.run(["gfortran", program, "tank.o", "-o", "main"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "main"], check=True, capture_output=True).stdout
    assert float(printed) == pytest.approx(6849.56, abs=0.01)
