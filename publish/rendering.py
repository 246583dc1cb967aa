"""Writes a page as reStructuredText, HTML or LaTeX, escaping its text for each."""

import base64
import re
import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..codegen.files import BANNER, write_if_changed
from .page import Page, Picture

_IN_LATEX = {letter: f"\\{letter}" for letter in "#$%&{}"}
_IN_LATEX |= {"_": r"\_\allowbreak{}", "\\": r"\textbackslash{}", "~": r"\textasciitilde{}"}
_IN_LATEX |= {"^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"}


def rst_text(page: Page, stem: str = "") -> str:
    return _render("page.rst.jinja", page=page, stem=stem)


def write_rst(page: Page, path: Path) -> None:
    """Write the page, with its pictures beside it."""
    for number, block in enumerate(page.blocks):
        if isinstance(block, Picture):
            write_if_changed(path.with_name(f"{path.stem}-{number}.png"), block.png)
    write_if_changed(path, rst_text(page, path.stem))


def html_report(page: Page) -> str:
    """Return one file that holds its pictures and MathJax, so that it opens offline."""
    spec = find_spec("sphinx-mathjax-offline")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("sphinx-mathjax-offline is not installed")
    script = Path(spec.origin).with_name("static") / "mathjax" / "tex-svg.js"
    return _render("report.html.jinja", page=page, mathjax=script.read_text(encoding="utf-8"))


def latex_report(page: Page) -> str:
    return _render("report.tex.jinja", page=page)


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
        rst=_rst,
        latex=lambda text: _portable("".join(_IN_LATEX.get(x, x) for x in " ".join(text.split()))),
        portable=_portable,
        base64=lambda data: base64.b64encode(data).decode(),
    )
    return environment


def _rst(text: str) -> str:
    escaped = re.sub(r"([\\*`_|:<>@-])", r"\\\1", " ".join(text.split()))
    # An escaped blank is invisible, and keeps "1." or "+" from starting a list.
    return escaped if re.match(r"[A-Za-z]{2,}[ ,\\]|$", escaped) else rf"\ {escaped}"


def _portable(latex: str) -> str:
    """Replace the letters that pdfLaTeX has no glyph for by their code points."""
    return "".join(
        x if x.isascii() or ("LATIN" in unicodedata.name(x, "") and ord(x) < 0x17F) else _spelled(x)
        for x in latex
    )


def _spelled(letter: str) -> str:
    return rf"\mbox{{[U+{ord(letter):04X}]}}"
