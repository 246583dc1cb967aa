"""Has the entries that are not current redone, by a process of our own."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryFile

from .cache import EntryFolder, Task
from .entries import CatalogueEntry
from .places import SHIPPED
from .progress import count_off, log

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")

_SYMPY = {"SYMPY_CACHE_SIZE": "100000"}  # its own thousand results are too few for a shell


def run_entries(
    entries: Sequence[CatalogueEntry], task: Task, work: Path, *, force: bool = False
) -> list[EntryFolder]:
    """Return the folder of each entry, redoing those that are not current."""
    items = [EntryFolder(entry, work) for entry in entries]
    stale = [item for item in items if force or not item.is_current(task)]
    for item in stale:
        shutil.rmtree(item.folder, ignore_errors=True)
        item.folder.mkdir(parents=True, exist_ok=True)
    if stale:
        # The long ones start first, so that no core waits at the end.
        _run([item.entry.name for item in sorted(stale, key=_size, reverse=True)], task, work)
    return items


def _size(item: EntryFolder) -> int:
    module = SHIPPED / item.module.name
    return module.stat().st_size if module.is_file() else 0


def _run(names: list[str], task: Task, work: Path) -> None:
    # -P keeps the current folder off the path, where a user's file could hide a library.
    command = [sys.executable, "-P", "-m", f"{__package__}.forking", task.value, str(work), *names]
    environment = _SYMPY | os.environ | _ONE_THREAD
    with TemporaryFile() as errors:
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, text=True, env=environment
        ) as parent:
            try:
                count_off(map(str.strip, parent.stdout or ()), len(names), task.value)
            except BaseException:
                parent.terminate()
                raise
        errors.seek(0)
        output = errors.read().decode(errors="replace").strip()
    if output and os.environ.get("CLOSEDFORM_TRACEBACK"):
        log(output)
    if parent.returncode:
        cause = output.rpartition("\n")[2] or f"code {parent.returncode}"
        raise RuntimeError(f"the workers' parent stopped: {cause}")
