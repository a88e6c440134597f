"""A reader's settings, home folder and keyboard must not change or spoil a result."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import jupytext
import matplotlib
import numpy as np
import psutil
import pytest
from nbformat.v4 import new_output

from beepaper.chapter import Chapter
from beepaper.chapter.prose import captured
from beepaper.engine import draws
from booktools import runs

ROOT = Path(__file__).parents[2]
HEADER = (ROOT / "notebooks/model.py").read_text(encoding="utf-8").partition("\n\n")[0]


def chapter(folder, name, code):
    path = folder / f"{name}.py"
    path.write_text(f"{HEADER}\n\n# %%\n{code}\n")
    return path


def test_a_warning_stops_the_build_and_is_not_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "ROOT", tmp_path)
    (tmp_path / "requirements.txt").touch()
    source = chapter(
        tmp_path, "noisy", "import os, sys\nprint(os.getenv('NOISE'), file=sys.stderr)"
    )
    monkeypatch.setenv("NOISE", "from outside")
    with pytest.raises(RuntimeError, match="noisy.py wrote to stderr: from outside"):
        runs.run_stale([source], print)
    with pytest.raises(FileNotFoundError):
        runs.with_outputs(jupytext.read(source))


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_stops_the_chapters_and_their_kernels(tmp_path):
    endless = "import os, time\nopen(f'{os.getpid()}.pid', 'w').close()\ntime.sleep(500)"
    for number in range(os.cpu_count() + 2):
        chapter(tmp_path, f"chapter{number}", f"{endless}  # {number}")
    script = (
        "import pathlib, signal; from booktools import runs;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"  # a test runner may ignore it
        "runs.run_stale(sorted(pathlib.Path().absolute().glob('*.py')), print)"
    )
    build = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path)
    try:
        while not list(tmp_path.glob("*.pid")):
            assert build.poll() is None
            time.sleep(0.1)
        kernels = psutil.Process(build.pid).children(recursive=True)
        build.send_signal(signal.SIGINT)
        assert build.wait(timeout=60) != 0
    finally:
        build.kill()
    assert psutil.wait_procs(kernels, timeout=20)[1] == []
    assert len(list(tmp_path.glob("*.pid"))) <= os.cpu_count()


def test_counts_too_wide_for_an_index_can_be_repeated(monkeypatch):
    """Unsigned counts are refused here just as 64-bit ones are on a 32-bit Python."""

    class Wide(np.random.Generator):
        def poisson(self, *given):
            return super().poisson(*given).astype(np.uint64)

    multinomial = draws.multinomial_counts
    monkeypatch.setattr(draws, "multinomial_counts", lambda *a: multinomial(*a).astype(np.uint64))
    totals = np.full(50, 100)
    counts = draws.shared_out(Wide(np.random.PCG64(1)), totals, np.full(200, 1 / 200))
    assert counts.sum(axis=0).tolist() == totals.tolist()


def test_the_kernels_are_encrypted_and_so_do_not_warn(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(runs, "ROOT", tmp_path)
    (tmp_path / "requirements.txt").touch()
    runs.run_stale([chapter(tmp_path, "quiet", "pass")], print)
    printed = capfd.readouterr()
    assert "Executed" in printed.out and printed.err == ""


def under_nbval(folder, notebooks, environment):
    """pytest's report on some chapters under this project's conftest.py, and each cell's fate."""
    conftest = (ROOT / "conftest.py").read_text(encoding="utf-8")
    (folder / "conftest.py").write_text(f"{conftest}\nruns.ROOT = runs.Path.cwd()\n")
    (folder / "requirements.txt").touch()
    (folder / "notebooks").mkdir()
    for name, stored in notebooks.items():
        for count, cell in enumerate(stored.cells, 1):
            cell.execution_count = count
        jupytext.write(stored, folder / f"notebooks/{name}.ipynb")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "--nbval",
        "--nbval-current-env",
        "-rpf",
        "notebooks",
    ]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    cells = re.findall(r"(PASSED|FAILED) notebooks.(\w+).ipynb::Cell (\d)", done.stdout)
    return done.stdout, {(name, int(cell)): outcome for outcome, name, cell in cells}


def misprinting(numpy):
    """A notebook that prints what it has not stored, and was made with this version of NumPy."""
    stored = jupytext.reads(f"{HEADER}\n\n# %%\nprint('not stored')\n", "py:percent")
    stored.metadata[runs.MADE_WITH] = runs.libraries() | {"numpy": numpy}
    return stored


def recording(*stored_values):
    """A notebook whose cells each record 2e-18, but have these values in their stored outputs."""
    record = "Chapter('a', {}).record('risk', ['a', None, 2e-18], 'm')"
    cell = f"\n# %%\nfrom beepaper.chapter import Chapter\n{record}\n"
    notebook = jupytext.reads(f"{HEADER}\n{cell * len(stored_values)}", "py:percent")
    for cell, value in zip(notebook.cells, stored_values, strict=True):
        with captured() as outputs, matplotlib.rc_context():
            Chapter("a", {}).record("risk", ["a", None, value], "m")
        cell.outputs = [new_output("display_data", **output) for output in outputs]
    return notebook


@pytest.fixture(scope="module")
def readers_run(tmp_path_factory):
    """One run of nbval for several tests, by a reader with no home folder and broken settings."""
    folder = tmp_path_factory.mktemp("reader")
    broken = folder / "matplotlibrc.bad"
    broken.write_text("no.such.key: 1")
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("XDG_") and name not in (*runs.SETTINGS_FOLDERS, "COMPARE_OUTPUTS")
    }
    environment["HOME"] = str(broken / "home")  # not even root can make this folder
    environment["MATPLOTLIBRC"] = str(broken)
    notebooks = {
        "same": misprinting(np.__version__),
        "other": misprinting("1"),
        "winter": recording(2e-18 * (1 + 1e-12), 2.001e-18),
        "apiary_report": recording(2.001e-18, 2.01e-18),  # a fitted chapter has more room
    }
    return under_nbval(folder, notebooks, environment)


@pytest.mark.xdist_group("readers_run")
def test_nbval_passes_with_an_unwritable_home_and_broken_settings(readers_run):
    report, cells = readers_run
    assert cells["winter", 0] == "PASSED", report  # it imports Matplotlib


@pytest.mark.xdist_group("readers_run")
def test_nbval_defends_a_result_but_not_its_last_digits(readers_run):
    report, cells = readers_run
    for name in "winter", "apiary_report":
        assert (cells[name, 0], cells[name, 1]) == ("PASSED", "FAILED")
    assert "the result risk is ['a', None, 2e-18]" in report


@pytest.mark.xdist_group("readers_run")
def test_outputs_are_compared_under_the_pins_that_made_them(readers_run):
    report, cells = readers_run
    assert (cells["same", 0], cells["other", 0]) == ("FAILED", "PASSED")
    assert "were not compared" in report


def test_outputs_can_be_compared_under_any_pins(monkeypatch):
    monkeypatch.delenv("COMPARE_OUTPUTS", raising=False)
    assert not runs.is_comparable(misprinting("1"))
    monkeypatch.setenv("COMPARE_OUTPUTS", "1")
    assert runs.is_comparable(misprinting("1"))
