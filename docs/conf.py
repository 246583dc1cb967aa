"""Sphinx settings. `closedform docs` adds the produced pages, so run that and not Sphinx."""

from importlib.metadata import version as installed_version
from typing import Any

from sphinx.application import Sphinx

from closedform.workbench.tuning import tune_process

project = "closedform"
author = "The closedform authors"
copyright = author
release = installed_version("closedform")

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.doctest",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
]
default_role = "literal"
autodoc_inherit_docstrings = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"

html_theme = "furo"
html_title = f"closedform {release}"
html_static_path = ["static"]
html_css_files = ["manual.css", "layout.css"]
html_js_files = ["page.js"]
mathjax3_config = {"startup": {"elements": [".math:not(details .math)"]}}  # page.js sets the others
html_copy_source = False
html_show_sphinx = False


def _navigate_by_titles(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """For each page Sphinx would copy the headings of all the others, of which furo shows none."""
    toctree, env = context["toctree"], app.env

    def titles(**options: Any) -> Any:
        leaves = {name: {"tocdepth": 1} for name in env.tocs if name not in env.toctree_includes}
        own, env.metadata = env.metadata, env.metadata | leaves
        try:
            return toctree(**options)
        finally:
            env.metadata = own

    context["toctree"] = titles


def setup(app: Sphinx) -> None:
    tune_process()
    app.connect("html-page-context", _navigate_by_titles, priority=400)  # before furo's own
