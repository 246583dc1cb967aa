"""Lays out the manual's source from the written and the produced pages, and runs Sphinx."""

import hashlib
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

from ..codegen.files import write_if_changed
from ..problems.errors import VerificationError
from .gallery import card_file
from .page import Block, Grid, Heading, Page, PageLink, Paragraph, Widget
from .rendering import rst_text
from .results import anchor, branch_sentence, evidence_sentences, failure_blocks, published_blocks
from .verdict import COMPUTATION, FINITE_ELEMENTS, Verdict

_ALLOW_MISSING_PAGES = ["-D", "suppress_warnings=ref,toc"]


@dataclass(frozen=True)
class Chapter:
    """A topic, with the verdict and the page file of each of its modules."""

    topic: str
    title: str
    modules: Sequence[tuple[Verdict, Path]]


def build_manual(
    chapters: Sequence[Chapter],
    package: Path,
    folder: Path,
    *,
    seal: Path,
    code_digest: str,
    is_whole: bool,
    force: bool,
) -> Path:
    """Build the HTML and run the doctests, unless neither the pages nor the code changed."""
    files = dict(_written_files(chapters, package)) | dict(_produced_files(chapters, package))
    digest = hashlib.sha256(repr((code_digest, sorted(files.items()))).encode()).hexdigest()
    index = folder / "index.html"
    pages = [folder / f"{name[:-4]}.html" for name in files if name.endswith(".rst")]
    if not force and all(map(Path.is_file, [seal, *pages])) and seal.read_text() == digest:
        return index
    seal.unlink(missing_ok=True)
    # Built aside, so that an interrupted run leaves the old manual whole.
    with TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        source, html = Path(scratch, "source"), Path(scratch, "html")
        for name, content in files.items():
            write_if_changed(source / name, content)
        doctests = pool.submit(_run_doctests, source, Path(scratch, "doctests"), is_whole)
        options = [] if is_whole else _ALLOW_MISSING_PAGES
        _sphinx(["-b", "html", "-d", "doctrees", *options, source, html], Path(scratch))
        _copy_pages(html, folder)
        # Examples may well fail with a module that failed, whose cause is the one to report.
        if all(verdict.passed for chapter in chapters for verdict, _ in chapter.modules):
            doctests.result()
            write_if_changed(seal, digest)
    return index


def _copy_pages(html: Path, folder: Path) -> None:
    for path in html.rglob("*"):
        if path.is_file():
            write_if_changed(folder / path.relative_to(html), path.read_bytes())


def _run_doctests(source: Path, folder: Path, is_whole: bool) -> None:
    shutil.copytree(source / "examples", folder / "examples")
    # The general pages use modules that a part of the manual may not have built.
    general = [] if is_whole else [p.name for p in source.glob("*.rst") if p.stem != "index"]
    modules = [
        p.name
        for p in source.glob("catalogue/*.rst")
        if not p.match("topic-*") and not p.match("guide-*")
    ]
    excluded = ",".join([*(f"catalogue/{name}" for name in modules), *general])
    only_written = ["-D", f"exclude_patterns={excluded}", *_ALLOW_MISSING_PAGES]
    _sphinx(["-b", "doctest", *only_written, source, "output"], folder)


def _sphinx(arguments: list[str | Path], folder: Path) -> None:
    command = [sys.executable, "-P", "-m", "sphinx", "-W", "--keep-going", "-q", *arguments]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if run.returncode:
        output = (run.stderr + run.stdout).strip()[:3000]
        raise VerificationError(f"Sphinx failed on the manual:\n{output}")


def _written_files(chapters: Sequence[Chapter], package: Path) -> Iterator[tuple[str, bytes]]:
    docs, examples = package / "docs", package / "examples"
    for folder in (docs, docs / "static", *(docs / chapter.topic for chapter in chapters)):
        for path in folder.glob("*.*"):
            yield path.relative_to(docs).as_posix(), path.read_bytes()
    for path in examples.glob("*.*"):
        yield f"examples/{path.name}", path.read_bytes()


def _produced_files(chapters: Sequence[Chapter], package: Path) -> Iterator[tuple[str, bytes]]:
    verdicts = [verdict for chapter in chapters for verdict, _ in chapter.modules]
    keywords = tomllib.loads((package / "docs" / "keywords.toml").read_text("utf-8"))
    for verdict, page in (module for chapter in chapters for module in chapter.modules):
        if page.is_file():
            beside = (path for path in page.parent.iterdir() if path != page)
            yield from ((f"catalogue/{path.name}", path.read_bytes()) for path in beside)
            text = page.read_text("utf-8")
        else:
            text = rst_text(Page(verdict.name, list(failure_blocks(verdict)), anchor(verdict.name)))
        if words := keywords.get(verdict.name):
            text += rst_text(Page("", [Heading("Keywords"), Paragraph(f"{words}.")]))
        yield f"catalogue/{page.name}", text.encode()
    yield from ((name, text.encode()) for name, text in _menu(chapters, package))
    yield "overview.txt", rst_text(Page("", list(_overview(verdicts)))).encode()
    yield "gallery.txt", "".join(_gallery(chapters, keywords)).encode()
    yield "status.rst", rst_text(Page("Status of the checks", list(_status(verdicts)))).encode()
    for name in ("layout.css", "page.js"):
        yield f"static/{name}", Path(__file__).with_name(name).read_bytes()
    yield "differences.txt", rst_text(Page("", list(_differences(verdicts)))).encode()
    yield "conventions.txt", "".join(_conventions(chapters, package)).encode()


def _menu(chapters: Sequence[Chapter], package: Path) -> Iterator[tuple[str, str]]:
    """A topic has one page that lists its formulas, and another for what is written about it."""
    guides = []
    for chapter in chapters:
        written = sorted((package / "docs" / chapter.topic).glob("*.rst"))
        written.sort(key=lambda path: "tutorial" not in path.stem)
        names = [verdict.name for verdict, _ in chapter.modules]
        blocks: list[Block] = []
        if written:
            guides.append(name := f"catalogue/guide-{chapter.topic}")
            pages = [f"/{chapter.topic}/{path.stem}" for path in written]
            guide = Page(chapter.title, [], label := anchor("-guide", chapter.topic))
            yield f"{name}.rst", rst_text(guide) + _toctree(pages, ":maxdepth: 1")
            blocks.append(PageLink("The guides to this topic", label))
        text = rst_text(Page(chapter.title, blocks)) + _toctree(names, ":maxdepth: 1")
        yield f"catalogue/topic-{chapter.topic}.rst", text
    sections = {
        "Formulas": [f"catalogue/topic-{chapter.topic}" for chapter in chapters],
        "Using them": ["conventions", "functions", "formulas", "export"],
        "Guides": [*guides, "add", "accuracy"],
        "Evidence": ["limits", "status", "differences"],
    }
    trees = (_toctree(pages, ":hidden:", f":caption: {title}") for title, pages in sections.items())
    yield "contents.txt", "".join(trees)


def _toctree(pages: Sequence[str], *options: str) -> str:
    return "\n   ".join([".. toctree::", *options, "", *pages]) + "\n\n"


def _overview(verdicts: Sequence[Verdict]) -> Iterator[Block]:
    functions = [function for verdict in verdicts for function in verdict.functions]
    passed = sum(function.status == "verified" for function in functions)
    yield Paragraph(
        f"The catalogue has {len(functions)} functions, and {passed} passed their checks when this "
        "manual was built. Each page links to its evidence."
    )
    yield from _failures(verdicts)


def _failures(verdicts: Sequence[Verdict]) -> Iterator[Block]:
    for verdict in verdicts:
        yield from failure_blocks(verdict)
    if failed := [verdict.name for verdict in verdicts if not verdict.passed]:
        yield Paragraph(f"FAILED: {', '.join(failed)}", is_alarm=True)


def _status(verdicts: Sequence[Verdict]) -> Iterator[Block]:
    functions = [function for verdict in verdicts for function in verdict.functions]
    yield Paragraph(f"In the run that built this manual, {evidence_sentences(verdicts)}")
    yield from _failures(verdicts)
    yield Paragraph(f"{branch_sentence(functions)} A module's page lists any others, with reasons.")
    header = ["Module", "Functions", "By finite elements", "By other computation", "Status"]
    rows: list[list[str | PageLink]] = [
        [
            PageLink(verdict.name, anchor(verdict.name)),
            str(len(verdict.functions)),
            *(str(verdict.checked_against[kind]) for kind in (FINITE_ELEMENTS, COMPUTATION)),
            "verified" if verdict.passed else "FAILED",
        ]
        for verdict in verdicts
    ]
    yield Grid("", header, rows)


def _gallery(chapters: Sequence[Chapter], keywords: Mapping[str, str]) -> Iterator[str]:
    def markup(text: str) -> str:
        return rst_text(Page("", [Widget(text)]))

    for chapter in chapters:
        yield rst_text(Page("", [Heading(chapter.title), Widget('<div class="gallery">')]))
        for verdict, page in chapter.modules:
            if (card := card_file(page)).is_file():
                own = chapter.title, verdict.name, verdict.title, keywords.get(verdict.name, "")
                names = (word for f in verdict.functions for word in f.name.split("_"))
                words = " ".join(dict.fromkeys([*" ".join(own).split(), *names]))
                yield markup(f'<div data-words="{escape(words)}">')
                yield card.read_text("utf-8") + markup("</div>")
        yield markup("</div>")


def _differences(verdicts: Sequence[Verdict]) -> Iterator[Block]:
    rows: list[list[str | PageLink]] = []
    sections: list[Block] = []
    for verdict in verdicts:
        differing = [result for result in verdict.published if not result.agrees]
        if verdict.published:
            counts = [str(len(verdict.published) - len(differing)), str(len(differing))]
            rows.append([PageLink(verdict.name, anchor(verdict.name)), *counts])
        if differing:
            sections += [Heading(verdict.title), *published_blocks(differing)]
    yield Grid("", ["Module", "Reproduced", "Differing"], rows)
    yield from sections


def _conventions(chapters: Sequence[Chapter], package: Path) -> Iterator[str]:
    for chapter in chapters:
        fragment = package / "docs" / chapter.topic / "conventions.txt"
        if fragment.is_file():
            yield rst_text(Page("", [Heading(chapter.title)]))
            yield fragment.read_text(encoding="utf-8") + "\n"
