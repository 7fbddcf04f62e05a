"""Sphinx's settings for `make docs`. The site needs no network, to build or to read."""

import seaspec

project = "seaspec"
release = seaspec.__version__
copyright = "The seaspec developers"

extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]
myst_heading_anchors = 3  # so that a link to a heading works as it does in the repository
autodoc_typehints = "none"  # the docstrings give the types
numpydoc_show_class_members = False

html_theme = "furo"
html_title = f"seaspec {release}"
html_logo = "../assets/logo.svg"
html_show_sphinx = False
