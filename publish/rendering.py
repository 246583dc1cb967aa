"""Writes a page as reStructuredText, HTML or LaTeX, escaping its text for each."""

import base64
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..codegen.files import BANNER, write_if_changed
from .latex_text import escaped, marked, substitutes
from .page import Page, Picture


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
    """Return one file for pdfLaTeX, XeLaTeX or LuaLaTeX. It holds every letter as it was given."""
    draft = _render("report.tex.jinja", page=page, letters={})
    return _render("report.tex.jinja", page=page, letters=substitutes(draft))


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
        latex=escaped,
        marked=marked,
        base64=lambda data: base64.b64encode(data).decode(),
    )
    return environment


def _rst(text: str) -> str:
    plain = re.sub(r"([\\*`_|:<>@-])", r"\\\1", " ".join(text.split()))
    # An escaped blank is invisible, and keeps "1." or "+" from starting a list.
    return plain if re.match(r"[A-Za-z]{2,}[ ,\\]|$", plain) else rf"\ {plain}"
