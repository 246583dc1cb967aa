"""Runs a worker for each entry, on every core."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from ..codegen.files import write_if_changed
from ..publish.verdict import Verdict
from .entries import Entry
from .records import Record, Task

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def run_entries(
    entries: Sequence[Entry], task: Task, work: Path, *, force: bool = False
) -> list[Record]:
    """Return a record for each entry, redoing those that are not current."""
    records = [Record(entry, work) for entry in entries]
    stale = [record for record in records if force or not record.is_current(task)]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(cores)
    try:
        running = as_completed(pool.submit(_run, record, task) for record in stale)
        with tqdm(total=len(stale), desc=task.value, disable=None, leave=False) as progress:
            for finished in running:
                progress.set_postfix_str(finished.result(), refresh=False)
                progress.update()
    finally:
        pool.shutdown(cancel_futures=True)
    return records


def _run(record: Record, task: Task) -> str:
    name = record.entry.name
    shutil.rmtree(record.folder, ignore_errors=True)
    record.folder.mkdir(parents=True, exist_ok=True)
    # -P keeps the current folder off the path, where a user's file could hide a library.
    command = [sys.executable, "-P", "-m", f"{__package__}.worker", name, task.value, record.work]
    worker = subprocess.run(
        list(map(str, command)),
        capture_output=True,
        text=True,
        errors="replace",
        env=os.environ | _ONE_THREAD,
    )
    if worker.returncode:
        last_line = worker.stderr.strip().rpartition("\n")[2]
        if os.environ.get("CLOSEDFORM_TRACEBACK"):
            print(worker.stderr, file=sys.stderr)
        verdict = Verdict(name=name, error=last_line or f"stopped with code {worker.returncode}")
        write_if_changed(record.verdict_file, verdict.model_dump_json())
    return name
