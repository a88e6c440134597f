"""Run a chapter in this process, which is quicker than a kernel and keeps its variables."""

import base64
import warnings
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import jupytext

from beepaper.chapter import parameters

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
NAMES = sorted(path.stem for path in NOTEBOOKS.glob("*.py"))


def code_of(name):
    cells = jupytext.read(NOTEBOOKS / f"{name}.py").cells
    return [cell.source for cell in cells if cell.cell_type == "code"]


def declared(name):
    """Each parameter's default, and the rule that the chapter checks it against."""
    imports, defaults, guard, *_ = code_of(name)
    values = {}
    exec(defaults, {}, values)
    with mock.patch.object(parameters, "_checked", wraps=parameters._checked) as checked:  # noqa: SLF001
        exec(f"{imports}\n{defaults}\n{guard}", {})
    calls = reversed(checked.call_args_list)  # a list's own rule comes before its items'
    return values, {call.args[0].removeprefix("parameter "): call.args[2] for call in calls}


def run(name, changes, folder=None):
    """`given` has the parameters, `found` the variables at the end, and `text` all that was shown.

    A warning is an error, since a reader would see it. With a `folder`, the outputs are kept there.
    """
    imports, defaults, *rest = code_of(name)
    injected = "# Parameters\n" + "".join(f"{key} = {value!r}\n" for key, value in changes.items())
    given, found, texts = {}, {"In": [defaults, injected]}, []
    exec(f"{defaults}\n{injected}", {}, given)

    def show(data, **_):
        texts.append(data["text/plain"].replace("\xa0", " "))
        if folder:
            (folder / "text.md").write_text("\n\n".join(texts), encoding="utf-8")
            if "image/png" in data:
                (folder / f"{len(texts)}.png").write_bytes(base64.b64decode(data["image/png"]))

    def show_printed(*values, sep=" "):
        show({"text/plain": sep.join(map(str, values))})

    found["print"] = show_printed
    with mock.patch("IPython.display.display", show), warnings.catch_warnings(action="error"):
        for number, cell in enumerate([imports, defaults, injected, *rest]):
            exec(compile(cell, f"{name}, code cell {number}", "exec"), found)
    return SimpleNamespace(
        given=SimpleNamespace(**given), found=SimpleNamespace(**found), text="\n".join(texts)
    )
