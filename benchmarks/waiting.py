"""How long the commands take, against those of another installation.

`python -m benchmarks.waiting OTHER`, where OTHER is the path of its `closedform` command.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .timing import best_times, report

ROOT = Path(__file__).resolve().parent.parent
OURS = str(Path(sys.executable).with_name("closedform"))
_LIBRARIES = "islpy, jinja2, matplotlib.figure, numba, pydantic, scipy.sparse.linalg, sympy"


def _cpu_seconds(*command: str | Path) -> float:
    """Run in an empty folder, with an empty cache of compiled code."""
    with TemporaryDirectory() as folder:
        environment, before = os.environ | {"NUMBA_CACHE_DIR": folder}, os.times()
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        return sum(os.times()[2:4]) - sum(before[2:4])


def _compare(other: str, label: str, *arguments: str | Path, rounds: int, aim: float) -> None:
    pairs = [[_cpu_seconds(c, *arguments) for c in (other, OURS)] for _ in range(rounds)]
    theirs, ours = map(min, zip(*pairs, strict=True))
    report(f"{label}: {theirs:.1f} over {ours:.1f} CPU-seconds", theirs / ours, at_least=aim)


def _answers() -> None:
    for word in ("--help", "list"):
        answer = {word: lambda w=word: subprocess.run([OURS, w], check=True, capture_output=True)}
        report(f"seconds for {word}", best_times(answer, 5)[word], at_most=0.3)


def _libraries() -> None:
    code = f"import gc; gc.disable(); import {_LIBRARIES}; numba.njit(lambda: 0)()"
    seconds = min(_cpu_seconds(sys.executable, "-c", code) for _ in range(5))
    report("CPU-seconds to start the libraries that derive needs", seconds)


def _girder() -> str:
    """Four spans under twenty load cases."""
    piers = dict(zip("ABCDE", ["0", "L", "L + a", "2*L + a", "2*L + 2*a"], strict=True))
    supports = (f'{{ name = "{k}", at = "{x}", fix = "deflection" }}' for k, x in piers.items())
    cases = (
        f'loads.c{k} = [{{ at = "{k + 1}*L/21", force = "F" }}, '
        f'{{ from = "L", to = "{piers["CDE"[k % 3]]}", intensity = "{k + 1}*q" }}]'
        for k in range(20)
    )
    lines = [
        'kind = "beam"\nname = "girder"\nparameters = { L = 6, a = 4, EI = 50, q = 1, F = 3 }',
        'segments = [{ from = 0, to = "2*L + 2*a", EI = "EI" }]',
        f"supports = [{', '.join(supports)}]",
    ]
    return "\n".join([*lines, *cases])


def main(other: str) -> None:
    _answers()
    _libraries()
    with TemporaryDirectory() as folder:
        girder = Path(folder, "girder.toml")
        girder.write_text(_girder())
        for problem in (ROOT / "problems" / "catalogue" / "torispherical_vessel.toml", girder):
            _compare(other, f"derive {problem.name}", "derive", problem, rounds=1, aim=3)
    listed = subprocess.run([other, "list"], check=True, capture_output=True, text=True).stdout
    names = sorted({line.partition(".")[0] for line in listed.splitlines()})
    label = f"cold build of {len(names)} modules"
    _compare(other, label, "build", *names, "--out", ".", rounds=1, aim=1.5)


if __name__ == "__main__":
    main(sys.argv[1])
