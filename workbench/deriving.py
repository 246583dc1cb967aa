"""Takes a user's own problem through every stage."""

import os
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from ..codegen.admission import admit_names
from ..codegen.files import check_replaceable, load_module, write_if_changed
from ..codegen.module import ModuleSource
from ..derivations import Derivation, Evidence, Formula
from ..derivations.progress import announce
from ..problems.errors import InputError, own_work
from ..problems.files import read_problem
from ..publish.entry_page import entry_page, opening
from ..publish.notation import with_dimensions
from ..publish.page import Page
from ..publish.pictures import with_banner
from ..publish.rendering import html_fragment, html_report, latex_report
from ..publish.verdict import Verdict
from ..verify.findings import Finding, Note
from .entries import derive_problem, problem_findings
from .judging.judge import judge
from .kinds import kind_for
from .places import Folder, output_folder
from .progress import activity_line
from .scripts import PythonProblem
from .verdicts import require_passed

_Findings = Callable[[ModuleType], Iterable[Finding]]


@dataclass(frozen=True)
class Derived:
    """A problem's records, verdict, imported module and written files.

    Indexing by a function's name gives its Formula. `certificate` is the file of its proof.
    """

    derivation: Derivation
    verdict: Verdict
    functions: ModuleType
    files: tuple[Path, ...]
    _page: Page | None = field(default=None, repr=False, compare=False)
    certificate: Path | None = None
    _source: ModuleSource | None = field(default=None, repr=False, compare=False)
    _remarks: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __getitem__(self, name: str) -> Formula:
        return self.derivation[name]

    def _repr_html_(self) -> str | None:
        """In a notebook: the top of its report, with the sketch and the main formulas."""
        return html_fragment(opening(self._page)) if self._page else None


def derive(problem: Any, out: Folder | None = None) -> Derived:
    """Derive and verify a problem, and write its module, LaTeX and HTML report to `out`.

    `problem` is the path of a TOML or Python file, a description of any kind, or a
    Derivation. Raises InputError, NoClosedFormError or, having written only the HTML report,
    VerificationError.
    """
    folder = output_folder(out)
    with activity_line():
        derivation, find, units = _derived(problem)
        is_own = units is None
        module, latex, report = (folder / f"{derivation.name}.{x}" for x in ("py", "tex", "html"))
        proof = module.with_suffix(".proof.json")
        sketch = folder / f"{derivation.name}-sketch.png"
        for path in (module, latex, report, proof, sketch):
            check_replaceable(path)
        admit_names(derivation)
        blame = nullcontext if is_own else own_work
        announce("generating the module")
        with blame():
            source = ModuleSource(derivation, guard=is_own)
        announce("compiling and verifying")
        functions = compiled(derivation.name, text := source.text(stands_alone=True))
        findings = list(find(functions))
        with blame():
            verdict = judge(
                derivation, functions, findings, allow_unchecked=is_own, methods=source.methods
            )
        announce("writing the report")
        shown = derivation if units is None else with_dimensions(derivation, units)
        page = entry_page(shown, functions, source, findings, verdict)
    write_if_changed(report, html_report(page))
    require_passed([verdict], f"No module was written. The report shows more: {report}")
    if verdict.unverified:
        marked = _marked_unverified(derivation, verdict.unverified)
        text = ModuleSource(marked, guard=True).text(stands_alone=True)
    if page.sketch:
        write_if_changed(sketch, with_banner(page.sketch.png))
    write_if_changed(latex, latex_report(page, sketch.name))
    write_if_changed(module, text)
    remarks = tuple(note.text for note in findings if isinstance(note, Note) and note.leads)
    files = module, latex, report
    written = Derived(derivation, verdict, load_module(module), files, page, None, source, remarks)
    if derivation.proof is None:
        proof.unlink(missing_ok=True)  # it would be that of an earlier module
        return written
    write_if_changed(proof, derivation.certificate.text())
    return replace(written, certificate=proof)


def compiled(name: str, text: str) -> ModuleType:
    """Import the text of a module. With its file gone, numba writes no cache in vain."""
    with TemporaryDirectory() as scratch:
        write_if_changed(path := Path(scratch, f"{name}.py"), text)
        return load_module(path)


def _derived(problem: Any) -> tuple[Derivation, _Findings, dict[str, str] | None]:
    """Return the derivation, its source of findings, and the units of a file's parameters.

    Those are None where the formulas are the user's own.
    """
    if isinstance(problem, Derivation):
        return problem, lambda functions: (), None
    if isinstance(problem, str | os.PathLike):
        if Path(problem).suffix.lower() == ".py":
            script = PythonProblem(Path(problem))
            return script.derive(), script.findings, None
        problem = read_problem(problem)
    if not hasattr(problem, "kind"):
        raise InputError(f"derive takes a path, a description or a Derivation: {problem!r:.60}")
    return (
        derive_problem(problem),
        partial(problem_findings, problem),
        kind_for(problem).units(problem),
    )


def _marked_unverified(derivation: Derivation, names: list[str]) -> Derivation:
    def marked(formula: Formula) -> Formula:
        text = f"{formula.evidence.text}; unverified, since it has no check"
        return replace(formula, evidence=Evidence(formula.evidence.kind, text))

    formulas = [marked(f) if f.name in names else f for f in derivation.formulas]
    return replace(derivation, formulas=formulas)
