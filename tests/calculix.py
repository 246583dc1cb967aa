"""Runs CalculiX, the outside solver, on an input deck."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

needs_calculix = pytest.mark.skipif(
    shutil.which("ccx") is None,
    reason="CalculiX (ccx) is not on PATH; on Debian or Ubuntu, install calculix-ccx",
)


def run_deck(text, folder):
    """Solve the deck in `folder` and return {node: (ux, uy, uz)} for the nodes that it prints."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    results = folder / "job.dat"
    results.unlink(missing_ok=True)
    (folder / "job.inp").write_text(text)
    run = subprocess.run(
        ["ccx", "-i", "job"],
        cwd=folder,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    # ccx can report an error and still exit with 0.
    assert run.returncode == 0 and "*ERROR" not in run.stdout, run.stdout[-2000:] + run.stderr
    displacements = _read_displacements(results.read_text())
    assert displacements, "the deck printed no displacements"
    return displacements


def _read_displacements(listing):
    displacements, in_block = {}, False
    for words in filter(None, map(str.split, listing.splitlines())):
        if not words[0].isdigit():
            in_block = words[0] == "displacements"
        elif in_block:
            displacements[int(words[0])] = tuple(map(_fortran_float, words[1:4]))
    return displacements


def _fortran_float(word):
    # Fortran drops the E of a three-digit exponent.
    return float(re.sub(r"(?<=\d)(?=[+-])", "E", word))
