"""Our faults are never blamed on the user, and Windows' pipes and line ends are none."""

import errno
import os
import subprocess
import sys

import pytest
import sympy as sp
from pydantic import BaseModel, field_validator
from support import ROOT

import closedform
from closedform.derivations import Argument, Derivation, Formula
from closedform.problems.files import CATALOGUE
from closedform.problems.validation import validated

SCRIPT = """\
import sympy as sp
from closedform.derivations import Argument, Formula
x = sp.Symbol("x", positive=True)
f = Formula("f", x, [Argument(x)])
"""


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (PermissionError(errno.EACCES, "Permission denied", "out"), 2, "Check the path"),
        (OSError(errno.ENOSPC, "No space left on device", "out"), 1, "No space left"),
        (FileNotFoundError(errno.ENOENT, "", str(ROOT / "publish" / "x")), 1, "internal fault"),
        (OSError("could not load a library"), 1, "internal fault"),
    ],
)
def test_only_a_bad_path_is_bad_input(run, monkeypatch, error, code, message):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(closedform, "derive", fail)
    given, _, errors = run("derive", "mine.toml")
    assert (given, message in errors) == (code, True)


def test_a_fault_of_ours_under_a_users_script(run, monkeypatch, tmp_path):
    monkeypatch.setattr(Formula, "definitions_for", lambda *_: 1 / 0)
    (tmp_path / "mine.py").write_text(SCRIPT + "f.latex()")
    code, _, errors = run("derive", "mine.py")
    assert (code, "internal fault" in errors, "line 5" in errors) == (1, True, True)


def test_a_refusal_under_a_users_script_is_bad_input(run, tmp_path):
    call = "from closedform.generated import warren\nwarren.force_bottom_chord_top(-1, 1, 1, 1, 1)"
    (tmp_path / "mine.py").write_text(call)
    code, _, errors = run("derive", "mine.py")
    assert (code, "line 2: ValueError" in errors) == (2, True)


def test_a_fault_in_a_validator():
    class Model(BaseModel):
        x: int

        @field_validator("x")
        @classmethod
        def broken(cls, x):
            return min([])

    with pytest.raises(RuntimeError, match="ValueError"):
        validated(Model, {"x": 1})


def test_a_refusal_of_what_we_derived(run, monkeypatch):
    x = sp.Symbol("x", positive=True)
    faulty = Derivation("cone", [Formula("f", x * sp.Dummy(), [Argument(x)])])
    monkeypatch.setattr("closedform.workbench.deriving.derive_problem", lambda problem: faulty)
    code, _, errors = run("derive", CATALOGUE / "cone.toml")
    assert (code, "internal fault" in errors) == (1, True)


def test_a_pipe_in_a_code_page():
    command = [sys.executable, "-m", "closedform.cli", "list"]
    in_utf8, in_code_page = (
        subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": encoding})
        for encoding in ("utf-8", "cp1252")
    )
    assert in_code_page == in_utf8.decode().encode("cp1252", "backslashreplace")


@pytest.mark.slow
def test_modules_with_windows_line_ends_are_current(tmp_path):
    (module,) = closedform.regenerate("sloshing", out=tmp_path)
    module.write_bytes(converted := module.read_bytes().replace(b"\n", b"\r\n"))
    assert closedform.regenerate("sloshing", out=tmp_path) == {}
    assert module.read_bytes() == converted


def test_a_clone_with_autocrlf_keeps_its_line_ends(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no checkout")
    command = ["git", "-c", "core.autocrlf=true", "checkout-index", f"--prefix={tmp_path}/"]
    subprocess.run([*command, "generated/sloshing.py"], cwd=ROOT, check=True)
    assert b"\r" not in (tmp_path / "generated" / "sloshing.py").read_bytes()
