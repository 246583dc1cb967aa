"""How long the commands take, against those of another installation.

`python -m benchmarks.waiting OTHER`, where OTHER is the path of its `closedform` command.
"""

import os
import re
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


def _compare(other: str, label: str, *arguments: str | Path, rounds: int) -> None:
    pairs = [[_cpu_seconds(c, *arguments) for c in (other, OURS)] for _ in range(rounds)]
    theirs, ours = map(min, zip(*pairs, strict=True))
    report(f"{label}: {theirs:.1f} over {ours:.1f} CPU-seconds", theirs / ours, at_least=2)


def _answers() -> None:
    for word in ("--help", "list"):
        answer = {word: lambda w=word: subprocess.run([OURS, w], check=True, capture_output=True)}
        report(f"seconds for {word}", best_times(answer, 5)[word], at_most=0.3)


def _libraries() -> None:
    code = f"import gc; gc.disable(); import {_LIBRARIES}; numba.njit(lambda: 0)()"
    seconds = min(_cpu_seconds(sys.executable, "-c", code) for _ in range(5))
    report("CPU-seconds to start the libraries that derive needs", seconds)


def main(other: str) -> None:
    _answers()
    _libraries()
    with TemporaryDirectory() as folder:
        girder = Path(folder, "girder.toml")
        girder.write_text(
            re.findall(r"```toml\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[0]
        )
        warren = Path(folder, "warren.toml")  # without the key that release 0.1 does not know
        text = (ROOT / "problems" / "catalogue" / warren.name).read_text()
        warren.write_text(re.sub(r"(?m)^meanings\b.*\n", "", text))
        for problem in (girder, warren, ROOT / "examples" / "paraboloid.toml"):
            _compare(other, f"derive {problem.name}", "derive", problem, rounds=9)
    listed = subprocess.run([other, "list"], check=True, capture_output=True, text=True).stdout
    names = sorted({line.partition(".")[0] for line in listed.splitlines()})
    _compare(other, f"cold build of {len(names)} modules", "build", *names, "--out", ".", rounds=1)


if __name__ == "__main__":
    main(sys.argv[1])
