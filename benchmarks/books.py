"""Time the book's build, in a scratch copy."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
BIN = ROOT / ".venv" / Path(sys.executable).parent.name  # bin, or Scripts on Windows
IMPORT_ONLY = """---
jupytext: {text_representation: {extension: .md, format_name: myst}}
kernelspec: {display_name: Python 3, language: python, name: python3}
---
# A page

```{code-cell}
import beepaper
```
"""


def build(folder: Path) -> tuple[float, int]:
    """Seconds taken, and notebooks run."""
    command = [BIN / "jupyter-book", "build", folder, "--all", "-W", "--keep-going"]
    start = time.perf_counter()
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return time.perf_counter() - start, log.count("Executed notebook in")


def measure() -> tuple[float, float, float]:
    """Seconds for a cold build, for one after a prose edit, and for an import-only book."""
    with tempfile.TemporaryDirectory() as scratch:
        book, empty = Path(scratch, "book"), Path(scratch, "empty")
        shutil.copytree(ROOT, book, ignore=shutil.ignore_patterns(".*", "_build"))
        cold, notebooks = build(book)
        chapter = book / "notebooks" / "model.py"
        chapter.write_text(
            chapter.read_text(encoding="utf-8") + "\n# %% [markdown]\n# One more sentence.\n",
            "utf-8",
        )
        edited, rerun = build(book)
        assert rerun == 0
        assert "One more sentence" in (book / "_build/html/notebooks/model.html").read_text(
            encoding="utf-8"
        )

        empty.mkdir()
        for n in range(notebooks):
            (empty / f"page{n}.md").write_text(IMPORT_ONLY)
        chapters = "".join(f"- file: page{n}\n" for n in range(1, notebooks))
        (empty / "_toc.yml").write_text(f"format: jb-book\nroot: page0\nchapters:\n{chapters}")
        (empty / "_config.yml").write_text("execute: {execute_notebooks: force}")
        baseline, executed = build(empty)
        assert executed == notebooks > 0
    return cold, edited, baseline
