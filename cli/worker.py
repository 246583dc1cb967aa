"""Takes one entry through the stages, in a process of its own.

Run as `python -m closedform.cli.worker NAME TASK FOLDER`. A crash then costs one entry only,
and the modules that the process imported tell exactly what the entry depends on.
"""

import sys
from pathlib import Path
from types import ModuleType

from ..codegen.files import load_module, write_if_changed
from ..codegen.module import module_text
from ..derivations import Derivation
from ..problems.errors import InputError, NoClosedFormError
from .collector import collect_rarely
from .entries import Entry, select
from .places import SHIPPED
from .records import Record, Task
from .shipped import shipped_module


def work(entry: Entry, task: Task, record: Record) -> None:
    derivation = entry.derive()
    write_if_changed(record.module, module_text(derivation))
    if task is Task.GENERATE:
        return
    shipped = SHIPPED / record.module.name
    is_shipped = shipped.is_file() and shipped.read_bytes() == record.module.read_bytes()
    if task is Task.BUILD and not is_shipped:
        _verify(entry, derivation, load_module(record.module), record, with_page=True)
        record.seal(record.module)
    else:
        functions = shipped_module(entry.name)
        _verify(entry, derivation, functions, record, with_page=task is not Task.VERIFY)
        record.seal(shipped)


def _verify(
    entry: Entry, derivation: Derivation, functions: ModuleType, record: Record, *, with_page: bool
) -> None:
    # Imported late, since generating alone needs none of their libraries.
    from ..publish.entry_page import entry_page
    from ..publish.rendering import write_rst
    from .benchmark_case import write_benchmark_case
    from .judging.judge import judge

    findings = list(entry.findings(functions))
    verdict = judge(derivation, functions, findings)
    if not verdict.error:
        write_benchmark_case(record.case, derivation, functions, findings, verdict)
        if with_page:
            page = entry_page(derivation, findings, verdict, package="closedform.generated")
            write_rst(page, record.page)
    write_if_changed(record.verdict_file, verdict.model_dump_json())


if __name__ == "__main__":
    collect_rarely()
    (chosen,) = select([sys.argv[1]])
    try:
        work(chosen, Task(sys.argv[2]), Record(chosen, Path(sys.argv[3])))
    except (InputError, NoClosedFormError) as error:
        sys.exit(str(error))
