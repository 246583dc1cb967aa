"""Takes one entry through the stages."""

from pathlib import Path
from types import ModuleType

from ..codegen.embedding import shared_runtime
from ..codegen.files import load_module, write_if_changed
from ..codegen.module import ModuleSource
from ..derivations.records.storage import stored_text
from .cache import EntryFolder, Task
from .places import SHIPPED, SHIPPED_RUNTIME
from .shipped import shipped_module


def work(item: EntryFolder, task: Task) -> None:
    derivation = item.entry.derive()
    source = ModuleSource(derivation)
    write_if_changed(item.module, source.text(stands_alone=True))
    write_if_changed(item.catalogue_module, text := source.text(stands_alone=False))
    write_if_changed(item.formulas, stored_text(derivation))
    if derivation.proof is not None:
        write_if_changed(item.certificate, derivation.certificate.text())
    if task is Task.GENERATE:
        return
    shipped = SHIPPED / item.module.name
    is_shipped = _holds(shipped, text) and _holds(SHIPPED_RUNTIME, shared_runtime())
    if task is Task.BUILD and not is_shipped:
        functions = load_module(item.module)
    else:
        functions = shipped_module(item.entry.name)
    _verify(item, source, functions, with_page=task is not Task.VERIFY)
    item.seal(item.module if task is Task.BUILD else shipped)


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_text(encoding="utf-8", errors="replace") == text


def _verify(
    item: EntryFolder, source: ModuleSource, functions: ModuleType, *, with_page: bool
) -> None:
    # Imported late, since generating alone needs none of their libraries.
    from ..publish.entry_page import entry_page
    from ..publish.gallery import write_card
    from ..publish.rendering import write_rst
    from .benchmark_case import write_benchmark_case
    from .judging.judge import judge

    derivation, findings = source.derivation, list(item.entry.findings(functions))
    verdict = judge(derivation, functions, findings, for_catalogue=True)
    if not verdict.error:
        write_benchmark_case(item.case, derivation, functions, findings, verdict)
        if with_page:
            page = entry_page(
                derivation, functions, source, findings, verdict, "closedform.generated"
            )
            write_rst(page, item.page)
            if derivation.proof is not None:
                beside = item.page.with_name(item.certificate.name)
                write_if_changed(beside, item.certificate.read_bytes())
            write_card(derivation, findings, page, item.page)
    write_if_changed(item.verdict_file, verdict.model_dump_json())
