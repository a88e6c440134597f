"""Run the chapters, side by side, and keep their outputs until an input changes.

The book, nbval and `make notebooks` share this store, so a run by one serves the others. Jupyter's
own cache will not do: it sees only a notebook's code, and brings back a cell's old tags.
"""

import asyncio
import hashlib
import json
import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Coroutine, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jupytext
import nbclient
import nbformat
from nbformat import NotebookNode
from traitlets.config import Config

from beepaper import saving

ROOT = Path(__file__).parents[1]
CELL_TIMEOUT = 600  # seconds
SLOWEST = "forecast", "rare_extinction", "trends"  # started first, so that no core idles at the end
SETTINGS = "JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "MATPLOTLIBRC", "MPLBACKEND", "PYTHONWARNINGS"
SETTINGS_FOLDERS = "IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "MPLCONFIGDIR"
ENCRYPTED = Config(KernelManager={"transport_encryption": "auto"})  # a kernel listens on a port
MADE_WITH = "made_with"  # in an .ipynb's metadata: the `libraries` that made its outputs


@cache
def libraries() -> dict[str, str]:
    """The installed versions on which seeded draws and fits depend."""
    return {name: version(name) for name in ("numpy", "scipy")}


def is_comparable(stored: NotebookNode) -> bool:
    """Whether a run here must print exactly what a stored notebook holds."""
    same = stored.metadata.get(MADE_WITH, libraries()) == libraries()
    return same or bool(os.getenv("COMPARE_OUTPUTS"))


def use_this_checkout() -> None:
    """Use this checkout's package and none of the reader's settings, here and in kernels."""
    sys.path.insert(0, str(ROOT))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))
    for name in SETTINGS:
        os.environ.pop(name, None)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the chapters already fill every core
    for name in SETTINGS_FOLDERS:
        folder = ROOT / "_build" / "settings" / name.lower()
        folder.mkdir(parents=True, exist_ok=True)
        os.environ[name] = str(folder)
    # Matplotlib's first-run notice would land in an output. This process may have imported it
    # already, with other settings, so a fresh one must fill its cache of fonts.
    if not any(Path(os.environ["MPLCONFIGDIR"]).glob("fontlist*.json")):
        subprocess.run([sys.executable, "-c", "import matplotlib.font_manager"], check=True)


def fingerprint(root: Path) -> str:
    """A digest of what every result depends on: the package, its example files and the pins."""
    package = root / "beepaper"
    inputs = [*package.rglob("*.py"), *package.rglob("*.csv"), root / "requirements.txt"]
    texts = [path.read_text(encoding="utf-8") for path in sorted(inputs)]
    return digest([*texts, *libraries().values()])  # the pins differ between Pythons


def place(code: Iterable[str], suffix: str = ".json") -> Path:
    """Where the result of this code is kept. Results for any other package are dropped."""
    folder = ROOT / "_build" / "cache" / fingerprint(ROOT)
    folder.mkdir(parents=True, exist_ok=True)
    for other in set(folder.parent.iterdir()) - {folder}:
        shutil.rmtree(other, ignore_errors=True)
    return folder / (digest(code) + suffix)


def write_whole(path: Path, text: str) -> None:
    saving.write_whole({path: text.encode()})


@cache
def _as_json(text: str) -> str:
    return json.dumps(jupytext.reads(text, fmt="py:percent"))


def parsed(text: str) -> NotebookNode:
    """A fresh copy each time. A build needs each chapter five times, and jupytext is slow."""
    return nbformat.from_dict(json.loads(_as_json(text)))


def read_chapter(source: Path) -> NotebookNode:
    return parsed(source.read_text(encoding="utf-8"))


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def keep(notebook: NotebookNode, outputs: list[list[NotebookNode]]) -> None:
    """Store the outputs of each code cell, from a whole run that raised no error."""
    write_whole(_outputs_of(notebook), json.dumps(list(map(_joined, outputs))))


def _joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """A kernel sends printed lines in as many pieces as their timing happens to make."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.get("name") == joined[-1].get("name") == "stdout":
            joined[-1] = NotebookNode(output, text=joined[-1]["text"] + output["text"])
        else:
            joined.append(output)
    return joined


def with_outputs(notebook: NotebookNode) -> NotebookNode:
    """Fill in the kept outputs."""
    kept = nbformat.from_dict(json.loads(_outputs_of(notebook).read_text(encoding="utf-8")))
    for count, (cell, outputs) in enumerate(zip(code_cells(notebook), kept, strict=True), 1):
        cell.execution_count, cell.outputs = count, outputs
    return notebook


def run_stale(sources: Iterable[Path], report: Callable[[str], object]) -> None:
    """Run each chapter that has no kept outputs."""
    stopped = threading.Event()

    def run(source: Path) -> None:
        notebook, start = read_chapter(source), time.perf_counter()
        if _outputs_of(notebook).exists():
            return
        asyncio.run(_unless_stopped(_execute(notebook, source), stopped))
        keep(notebook, [cell.outputs for cell in code_cells(notebook)])
        report(f"{source.name}: Executed notebook in {time.perf_counter() - start:.1f} seconds")

    in_order = sorted(sources, key=lambda source: source.stem not in SLOWEST)
    pool = ThreadPoolExecutor(os.cpu_count())  # each thread only waits for its kernel
    try:
        pending = [pool.submit(run, source) for source in in_order]
        failures = [str(done.exception()) for done in pending if done.exception()]
    finally:  # Ctrl-C reaches neither the threads nor the kernels
        stopped.set()
        pool.shutdown(cancel_futures=True)
    if failures:
        raise RuntimeError("\n".join(failures))


async def _execute(notebook: NotebookNode, source: Path) -> None:
    client = nbclient.NotebookClient(
        notebook, timeout=CELL_TIMEOUT, shutdown_kernel="immediate", config=ENCRYPTED
    )
    try:
        await client.async_execute(cwd=source.parent)
    except nbclient.exceptions.CellExecutionError as error:
        raise RuntimeError(f"{source.name} failed. {error}") from None
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    # A warning's cause may lie outside the project, and a kept one would outlive it.
    if warned := [output.text for output in outputs if output.get("name") == "stderr"]:
        raise RuntimeError(f"{source.name} wrote to stderr: {''.join(warned)}")


async def _unless_stopped(work: Coroutine[Any, Any, None], stopped: threading.Event) -> None:
    task = asyncio.create_task(work)
    while not (task.done() or stopped.is_set()):
        await asyncio.wait([task], timeout=0.1)
    task.cancel()  # nbclient then kills the kernel
    await task


def _outputs_of(notebook: NotebookNode) -> Path:
    return place(cell.source for cell in code_cells(notebook))


def digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]
