"""What depends on the repository's address, which is known if the git remote is on GitHub."""

import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

COLAB_BRANCH = "colab"  # the workflow puts the downloads there, since they have an install cell


def github_url(remote: str) -> str | None:
    """The web address of a GitHub remote, without any credentials in it."""
    host = r"(?:[^@/]+@)?(?:ssh\.|www\.)?github\.com"
    pattern = rf"(?:[\w+]+://{host}(?::\d+)?/|{host}:/?)([\w.-]+/[\w.-]+?)(?:\.git)?/?"
    found = re.fullmatch(pattern, remote.strip(), re.IGNORECASE)
    return f"https://github.com/{found[1]}" if found else None


def pages_url(repository: str) -> str:
    """Where GitHub Pages publishes a repository's site."""
    *_, owner, name = repository.split("/")
    host = f"{owner.lower()}.github.io"
    return f"https://{host}/" if name.lower() == host else f"https://{host}/{name}/"


def link_repository(app: Sphinx, config: Config) -> None:
    if not (shutil.which("git") and Path(app.srcdir, ".git").exists()):
        return
    command = ["git", "config", "--get", "remote.origin.url"]
    remote = subprocess.run(command, cwd=app.srcdir, capture_output=True, text=True).stdout
    if url := github_url(remote):
        options = config.html_theme_options
        options.update(repository_url=url, repository_branch="main", use_repository_button=True)
        options["launch_buttons"].update(
            binderhub_url="https://mybinder.org",
            colab_url="https://colab.research.google.com",
            notebook_interface="jupyterlab",
        )
        config.html_baseurl = config.html_baseurl or pages_url(url)


def repository(app: Sphinx) -> str | None:
    return app.config.html_theme_options.get("repository_url") or None


def fill_in_address(app: Sphinx, _: str, source: list[str]) -> None:
    if address := repository(app):
        source[0] = source[0].replace("git+ADDRESS", f"git+{address}")


def aim_colab(_: Sphinx, page: str, template: str, context: dict[str, Any], __: object) -> None:
    for group in context.get("header_buttons", []):
        for button in group.get("buttons", []):
            if button.get("text") == "Colab":
                button["url"] = button["url"].replace("/blob/main/", f"/blob/{COLAB_BRANCH}/")


def setup(app: Sphinx) -> None:
    app.connect("config-inited", link_repository, priority=100)
    app.connect("source-read", fill_in_address)
    app.connect("html-page-context", aim_colab, priority=600)  # after the theme has added it
