"""Run a chapter in this process, which is quicker than a kernel and keeps its variables."""

import base64
import json
import warnings
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import headlines
import matplotlib

from beepaper.chapter import figures
from beepaper.chapter.prose import captured
from beepaper.scraps import RUN, SCRAP, scraps_in
from booktools.runs import code_cells, read_chapter

matplotlib.use("agg")
NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
NAMES = sorted(path.stem for path in NOTEBOOKS.glob("*.py"))


def code_of(name):
    return [cell.source for cell in code_cells(read_chapter(NOTEBOOKS / f"{name}.py"))]


def started(name, injected=""):
    """The `Chapter` that its first cells make, with a line injected as papermill would."""
    imports, defaults, guard, *_ = code_of(name)
    namespace = {}
    with captured(), matplotlib.rc_context():
        exec("\n".join([imports, defaults, injected, guard]), namespace)
    return namespace["chapter"]


def declared(name):
    """Each parameter's default, and the rule that the chapter checks it against."""
    defaults = {}
    exec(code_of(name)[1], {}, defaults)
    return defaults, started(name).rules


def other_parameters(name):
    """A chapter's `OTHER`, with its figures sent to the folder out, and the files that it reads."""
    module = headlines.of(name)
    for file, text in module.FILES.items():
        Path(file).write_text(text, encoding="utf-8")
    parameters, expected = module.OTHER
    draws = "figure_dir" in declared(name)[0]
    return parameters | ({"figure_dir": "out"} if draws else {}), expected


def run(name, changes, folder=None):
    """`given` has the parameters, `results` what was recorded, `found` the variables at the end,
    `text` all that was shown, and `figures` each figure that was written, with its CSV file.

    A warning is an error, since a reader would see it. With a `folder`, the outputs are kept there.
    """
    imports, defaults, *rest = code_of(name)
    injected = "".join(f"{key} = {value!r}\n" for key, value in changes.items())
    given, found, outputs, texts = {}, {}, [], []
    exec(f"{defaults}\n{injected}", {}, given)

    def show(data, metadata=None, **_):
        outputs.append({"data": data, "metadata": metadata or {}})
        if SCRAP in data:
            return
        texts.append(data["text/plain"].replace("\xa0", " "))
        if folder:
            (folder / "text.md").write_text("\n\n".join(texts), encoding="utf-8")
            if "image/png" in data:
                (folder / f"{len(texts)}.png").write_bytes(base64.b64decode(data["image/png"]))

    def show_printed(*values, sep=" "):
        show({"text/plain": sep.join(map(str, values))})

    found["print"] = show_printed
    really_render = figures.rendered

    def render(figure, kind):
        """Drawing takes a third of a run's time. A figure that is written is drawn once, as PDF."""
        is_needed = folder or (kind == "pdf" and changes.get("figure_dir"))
        return really_render(figure, kind) if is_needed else b""

    with (
        mock.patch("IPython.display.display", show),
        mock.patch.object(figures, "rendered", wraps=render) as rendered,
        mock.patch.object(figures, "write_whole", wraps=figures.write_whole) as written,
        matplotlib.rc_context(),
        warnings.catch_warnings(action="error"),
    ):
        for number, cell in enumerate([imports, defaults, injected, *rest]):
            exec(compile(cell, f"{name}, code cell {number}", "exec"), found)
    assert {key: found[key] for key in given} == given, "the chapter changed a parameter"
    drawn = [call.args[0] for call in rendered.call_args_list if call.args[1] == "png"]
    tables = [min(call.args[0]).with_suffix(".csv") for call in written.call_args_list]
    results = scraps_in(outputs)
    del results[RUN]
    return SimpleNamespace(
        given=SimpleNamespace(**given),
        results=SimpleNamespace(**results),
        found=SimpleNamespace(**found),
        text="\n".join(texts),
        pictures=len(drawn),
        figures=list(zip(drawn, tables, strict=False)),
    )


def stored_results(name):
    """What the book's own run recorded."""
    notebook = json.loads((NOTEBOOKS / f"{name}.ipynb").read_text(encoding="utf-8"))
    results = scraps_in(output for cell in notebook["cells"] for output in cell.get("outputs", []))
    del results[RUN]
    return SimpleNamespace(**results)
