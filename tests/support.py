"""Helpers that the tests of every topic share."""

import atexit
import shutil
import tempfile
from pathlib import Path

import pytest

from closedform.codegen.accuracy.interpreter import interpreted as interpreted
from closedform.codegen.files import load_module, write_if_changed
from closedform.codegen.module import module_text
from closedform.derivations.records.exact import evaluate_exact

ROOT = Path(__file__).parent.parent
THOROUGH = [pytest.mark.slow, pytest.mark.thorough]


def cases(names, *, slow=(), thorough=()):
    """Return the names as test parameters, some of them marked as slow, or as thorough too."""

    def marks(name):
        return THOROUGH if name in thorough else [pytest.mark.slow] * (name in slow)

    return [pytest.param(name, marks=marks(name)) for name in names]


def compiled(derivation):
    """Return the generated module of a derivation."""
    folder = tempfile.mkdtemp(prefix="closedform-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    path = Path(folder, f"{derivation.name}.py")
    write_if_changed(path, module_text(derivation))
    return load_module(path)


def assert_accurate(formula, function, **inputs):
    """Compare with 50 digits, to 1e-12 of the value or of the formula's natural scale."""
    exact = evaluate_exact(formula, inputs)
    scale = 0 if formula.scale is None else evaluate_exact(formula, inputs, 20, formula.scale)
    value = function(*(inputs.get(a.symbol.name, a.default) for a in formula.arguments))
    assert abs(value - exact) <= 1e-12 * max(abs(exact), abs(scale)), (inputs, value, exact)
