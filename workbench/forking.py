"""Starts a worker for each entry, on every core, and prints each name as it finishes.

Run as `python -m closedform.workbench.forking TASK FOLDER NAME...`. With a process for each, a
crash costs one entry only, and the modules that were imported tell what the entry depends on.
The workers are forked from this one, which has paid for the imports and for numba's start.
"""

import gc
import multiprocessing
import os
import signal
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from ..codegen.files import write_if_changed
from ..problems.errors import InputError, NoClosedFormError
from ..publish.verdict import Verdict
from .cache import EntryFolder, Task
from .entries import select
from .tuning import tune_process
from .worker import work

_CAN_FORK = sys.platform == "linux"  # elsewhere the system's own libraries may not survive it


def run_workers(items: list[EntryFolder], task: Task) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if _CAN_FORK and task is not Task.GENERATE and len(items) > 2:
        with suppress(Exception):  # a true fault recurs in a worker, which reports it
            import_module(".warming", __package__).warm_up(with_pages=task is not Task.VERIFY)
    gc.freeze()
    context: Any = multiprocessing.get_context("fork" if _CAN_FORK else "spawn")
    running: dict[Any, tuple[Any, EntryFolder]] = {}
    while items or running:
        while items and len(running) < (cores or 1):
            item = items.pop(0)
            worker = context.Process(target=_work, args=(item, task), daemon=True)
            worker.start()
            running[worker.sentinel] = worker, item
        for sentinel in wait(list(running)):
            worker, item = running.pop(sentinel)
            worker.join()
            if worker.exitcode:
                _fail(item, f"stopped with code {worker.exitcode}")
            print(item.entry.name, flush=True)


def _work(item: EntryFolder, task: Task) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.dup2(2, 1)  # standard output is for the names alone
    try:
        work(item, task)
    except (InputError, NoClosedFormError) as error:
        _fail(item, " ".join(str(error).splitlines()))
    except Exception as error:
        traceback.print_exc()
        _fail(item, f"{type(error).__name__}: {error}".partition("\n")[0])


def _fail(item: EntryFolder, cause: str) -> None:
    write_if_changed(
        item.verdict_file, Verdict(name=item.entry.name, error=cause).model_dump_json()
    )


if __name__ == "__main__":
    tune_process()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # an orderly exit ends the workers too
    task, folder, *names = sys.argv[1:]
    run_workers([EntryFolder(entry, Path(folder)) for entry in select(names)], Task(task))
