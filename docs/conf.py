"""Sphinx settings. `closedform docs` adds the produced pages, so run that and not Sphinx."""

from importlib.metadata import version as installed_version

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
html_copy_source = False
html_show_sphinx = False
