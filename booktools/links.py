"""The buttons above a page: its notebook, and the repository and Binder if there is a remote."""

import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.config import Config

from booktools.refresh import as_published


def github_url(remote: str) -> str | None:
    """The web address of a GitHub remote, without any credentials in it."""
    host = r"(?:[^@/]+@)?(?:ssh\.|www\.)?github\.com"
    pattern = rf"(?:[\w+]+://{host}(?::\d+)?/|{host}:/?)([\w.-]+/[\w.-]+?)(?:\.git)?/?"
    found = re.fullmatch(pattern, remote.strip(), re.IGNORECASE)
    return f"https://github.com/{found[1]}" if found else None


def link_repository(app: Sphinx, config: Config) -> None:
    if not (shutil.which("git") and Path(app.srcdir, ".git").exists()):
        return
    command = ["git", "config", "--get", "remote.origin.url"]
    remote = subprocess.run(command, cwd=app.srcdir, capture_output=True, text=True).stdout
    if url := github_url(remote):
        options = config.html_theme_options
        options.update(repository_url=url, repository_branch="main", use_repository_button=True)
        options["launch_buttons"].update(
            binderhub_url="https://mybinder.org", notebook_interface="jupyterlab"
        )


def how_to_install(address: str | None) -> str:
    """The package is not on PyPI, so its name alone would install nothing, or a stranger's."""
    command = "`%pip install path/to/beepaper`, with the path of a clone or a wheel"
    if address:
        command = f"`%pip install git+{address}`"
    return f"To run this notebook, first install the `beepaper` package: {command}."


def offer_notebook(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    """The theme offers an .ipynb only for Markdown sources."""
    if page.startswith("notebooks/"):
        context["ipynb_source"] = name = f"{page}.ipynb"
        target = Path(app.outdir, "_sources", name)
        target.parent.mkdir(parents=True, exist_ok=True)
        notebook = as_published(Path(app.srcdir, f"{page}.py"))
        address = app.config.html_theme_options.get("repository_url")
        notebook.cells.insert(0, new_markdown_cell(how_to_install(address), id="install"))
        nbformat.write(notebook, target)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", link_repository, priority=100)
    app.connect("html-page-context", offer_notebook, priority=100)
