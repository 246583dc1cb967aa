"""The build, on a small copy of the package that the tests may damage."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

pytestmark = pytest.mark.xdist_group("build")

DERIVATION = """
import sympy as sp
from .. import Argument, Derivation, Formula

def derive():
    r = sp.Symbol("r", positive=True)
    return Derivation("{name}", [Formula("area", {area}, [Argument(r)])])
"""
CHECK = """
from .. import Check

def verify(functions):
    yield Check("area", {"r": [1.0, 2.0]}, [3.1416, 12.566], tolerance=1e-4)
"""


class Copy:
    """An installed closedform whose catalogue has one topic, `discs`."""

    def __init__(self, folder):
        self.folder, self.package = folder, folder / "site" / "closedform"
        shutil.copytree(ROOT / "api", self.package, ignore=self.ignored)
        for name in ("problems", "codegen", "publish", "workbench", "cli"):
            shutil.copytree(ROOT / name, self.package / name, ignore=self.ignored)
        for name in ("derivations", "verify"):
            (self.package / name / "discs").mkdir(parents=True)
            (self.package / name / "discs" / "__init__.py").write_text('"""Discs."""')
            for file in (ROOT / name).glob("*.py"):
                shutil.copy(file, self.package / name)
        for name in ("generated", "examples", "docs/static"):
            (self.package / name).mkdir(parents=True)
            (self.package / name / "__init__.py").touch()
        for name in ("conf.py", "keywords.toml"):
            shutil.copy(ROOT / "docs" / name, self.package / "docs")
        index = "Manual\n======\n\n.. include:: overview.txt\n\n.. include:: contents.txt\n"
        (self.package / "docs" / "index.rst").write_text(index)
        for page in [
            "functions",
            "formulas",
            "add",
            "accuracy",
            "export",
            "conventions",
            "differences",
            "limits",
        ]:
            (self.package / "docs" / f"{page}.rst").write_text("Page\n====\n")

    ignored = staticmethod(shutil.ignore_patterns("__pycache__", "*.toml"))

    def add(self, name, area="sp.pi * r**2", check=CHECK):
        derivation = DERIVATION.format(name=name, area=area)
        (self.package / "derivations" / "discs" / f"{name}.py").write_text(derivation)
        (self.package / "verify" / "discs" / f"{name}.py").write_text(check)

    def run(self, *arguments, **environment):
        return subprocess.run(
            [sys.executable, "-B", "-m", "closedform.cli", *arguments],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.package.parent)} | environment,
            capture_output=True,
            text=True,
        )


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


@pytest.mark.slow
def test_failures_are_shown_and_stop_no_other_entry(copy):
    copy.add("good")
    copy.add("wrong", area="3 * r**2")
    copy.add("broken", area="1 / 0")
    copy.add("unchecked", check="")
    result = copy.run("build")
    assert result.returncode == 1
    assert "broken, unchecked, wrong failed" in result.stderr
    assert "build 4/4: " in result.stderr
    out = copy.folder / "closedform-build"
    assert [file.name for file in (out / "generated").iterdir()] == ["good.py"]
    assert not (copy.package / "generated" / "good.py").exists()
    index = (out / "manual" / "index.html").read_text()
    for failure in ("ZeroDivisionError", "area: it has no check", "area: gives 3 at r = 1"):
        assert f"FAILED: {failure}" in index

    seal = out / ".manual-cache" / "good" / "seal.json"
    before = seal.stat().st_mtime_ns
    for name in ("broken", "unchecked"):
        (copy.package / "derivations" / "discs" / f"{name}.py").unlink()
    copy.add("wrong")
    assert copy.run("build").returncode == 0
    assert seal.stat().st_mtime_ns == before
    assert "FAILED" not in (out / "manual" / "index.html").read_text()

    copy.add("good", area="3 * r**2")
    assert copy.run("build").returncode == 1
    assert "math.pi * r**2" in (out / "generated" / "good.py").read_text()


def test_a_crash_costs_one_entry(copy):
    copy.add("good")
    copy.add("crash", area='__import__("os")._exit(3)')
    assert "crash failed. stopped with code 3" in copy.run("regenerate", "--out", ".").stderr
    assert [file.name for file in (copy.folder / "generated").iterdir()] == ["good.py"]


@pytest.mark.slow
def test_a_module_for_another_folder_stands_alone(copy):
    copy.add("disc")
    assert copy.run("regenerate", "--out", "mine").returncode == 0
    code = "import disc, sys; assert disc.area(1) > 3 and 'closedform' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], cwd=copy.folder / "mine/generated", check=True)


@pytest.mark.slow
def test_stale_modules_and_orphans_are_found(copy):
    copy.add("disc")
    assert copy.run("regenerate", "--out", copy.package, PYTHONHASHSEED="1").returncode == 0
    assert copy.run("regenerate", "--check", PYTHONHASHSEED="2").returncode == 0
    module = copy.package / "generated" / "disc.py"
    shutil.copy(module, module.with_name("old.py"))
    module.write_text(module.read_text().replace("math.pi * r**2", "3.0 * r**2"))
    result = copy.run("regenerate", "--check")
    assert result.returncode == 1
    assert "-    return 3.0 * r**2" in result.stdout
    assert "old.py is an orphan" in result.stdout
    assert "FAILED" in copy.run("verify", "disc").stdout
