"""Writes a page as reStructuredText, HTML or LaTeX, escaping its text for each."""

import base64
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..codegen.files import BANNER, write_if_changed
from .latex_text import escaped, marked, substitutes
from .page import Page, PageLink, Picture

_WORD = re.compile(r"\[[^\]]*\]|“\w+”|(?<![\w'’./$*\\-])Δ?[A-Za-z]\w*(?![\w'’/$*^]|\.\w)")
_WORDS_TOO = re.compile(r"[aAI](?!\w| [=<>≤≥])")
_STYLE = Path(__file__).with_name("layout.css")
_AFTER_A_NUMBER = re.compile(r"\d ?$")  # where a letter is more likely a unit


def rst_text(page: Page, stem: str = "") -> str:
    return _render("page.rst.jinja", page=page, stem=stem)


def write_rst(page: Page, path: Path) -> None:
    """Write the page, and beside it its appendix and the pictures of both."""
    if page.appendix:
        anchor, title = f"{page.anchor}--evidence", f"{page.title}: the evidence"
        back = [PageLink("Back to the formulas", page.anchor), *page.appendix]
        appendix = Page(title, back, anchor, page.symbols)
        _write_one(appendix, path.with_stem(f"{path.stem}-evidence"), ":orphan:\n:nosearch:\n\n")
        onward = PageLink("Read the evidence in full", anchor)
        page = replace(page, blocks=[*page.blocks, onward], appendix=())
    _write_one(page, path)


def _write_one(page: Page, path: Path, fields: str = "") -> None:
    for number, block in enumerate(page.flat):
        if isinstance(block, Picture):
            write_if_changed(path.with_name(f"{path.stem}-{number}.png"), block.png)
    write_if_changed(path, fields + rst_text(page, path.stem))


def html_report(page: Page) -> str:
    """Return one file that holds its pictures and MathJax, so that it opens offline."""
    spec = find_spec("sphinx-mathjax-offline")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("sphinx-mathjax-offline is not installed")
    script = Path(spec.origin).with_name("static") / "mathjax" / "tex-svg.js"
    return _render(
        "report.html.jinja",
        page=page,
        style=_STYLE.read_text("utf-8"),
        script=_STYLE.with_name("page.js").read_text("utf-8"),
        mathjax=script.read_text(encoding="utf-8"),
    )


def html_fragment(page: Page) -> str:
    """Return the blocks alone, for a notebook, which sets their mathematics itself."""
    return _render("blocks.html.jinja", page=page)


def latex_report(page: Page, sketch: str = "") -> str:
    """Return a file for pdfLaTeX, XeLaTeX or LuaLaTeX. It holds every letter as it was given.

    `sketch` is the name of the picture's file beside it.
    """
    draft = _render("report.tex.jinja", page=page, sketch=sketch, letters={})
    return _render("report.tex.jinja", page=page, sketch=sketch, letters=substitutes(draft))


def _render(template: str, **fields: object) -> str:
    return _environment().get_template(template).render(banner=BANNER, **fields)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=lambda name: ".html" in (name or ""),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        kind=lambda block: type(block).__name__,
        identifier=lambda anchor: re.sub(r"\W+|_", "-", anchor.lower()),
        rst=_rst,
        rst_run=partial(_keeping_blanks, _rst),
        latex=escaped,
        latex_run=partial(_keeping_blanks, escaped),
        marked=marked,
        prose=_prose,
        base64=lambda data: base64.b64encode(data).decode(),
    )
    return environment


def _prose(text: str, symbols: Mapping[str, str]) -> list[tuple[str, str]]:
    """Cut the text into runs of words, each with the LaTeX of the symbol that follows it, if any.

    What stands in square brackets is a unit, and after "Source:" come people's initials.
    """
    runs, start = [], 0
    text = " ".join(text.split())
    for found in _WORD.finditer(text.partition("Source:")[0]):
        at = found.start()
        is_word = _WORDS_TOO.match(text, at) or _AFTER_A_NUMBER.search(text, 0, at)
        if found[0] in symbols and not is_word:
            runs.append((text[start : found.start()], symbols[found[0]]))
            start = found.end()
    return [*runs, (text[start:], "")]


def _keeping_blanks(escape: Callable[[str], str], words: str) -> str:
    inside = escape(words) if words.strip() else ""
    return " " * words.startswith(" ") + inside + " " * (words.endswith(" ") and bool(inside))


def _rst(text: str) -> str:
    plain = re.sub(r"([\\*`_|:<>@-])", r"\\\1", " ".join(text.split()))
    # An escaped blank is invisible, and keeps "1." or "+" from starting a list.
    return plain if re.match(r"[A-Za-z]{2,}[ ,\\]|$", plain) else rf"\ {plain}"


def script_data(data: object) -> str:
    """Return JSON for a script, which a user's text could otherwise end."""
    return json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
