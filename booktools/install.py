"""`make setup`: give a virtual environment these pins, for the Python that runs this file.

It runs before anything is installed, and must get as far as its refusal on an old Python.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST, NEWEST = (3, 11), (3, 15)  # the Pythons for which every pin has a wheel
SUPPORTED = f"Python {OLDEST[0]}.{OLDEST[1]} to {NEWEST[0]}.{NEWEST[1]}"
WHICH_PYTHON = "import os, sys; print(os.path.realpath(sys.base_prefix), sys.version)"


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def identity(python: Path) -> bytes:
    """The same for an interpreter and the environments made from it; empty if it is broken."""
    if not python.exists():
        return b""
    return subprocess.run([python, "-c", WHICH_PYTHON], capture_output=True).stdout


def install_pins(folder: Path, pins: Path) -> None:
    python, wheels = python_in(folder), ["--quiet", "--only-binary", ":all:"]
    uv = [python, "-m", "uv", "pip", "install", "--python", folder]
    commands = [
        [python, "-m", "pip", "install", *wheels, "--constraint", ROOT / "requirements.txt", "uv"],
        [*uv, *wheels, "--compile-bytecode", "--requirements", pins],
        [*uv, "--quiet", "--no-deps", "--no-build-isolation", "--editable", ROOT],
    ]
    for command in commands:
        if subprocess.run(command).returncode:
            sys.exit(
                f"{pins} could not be installed, for the reason above. If a wheel is missing, "
                f"choose another interpreter with PYTHON=. The book works on standard {SUPPORTED}."
            )


def install(folder: Path, pins: Path) -> None:
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        sys.exit(
            f"This is Python {sys.version_info[0]}.{sys.version_info[1]}, and the book needs "
            f"{SUPPORTED}. Choose one, as in: make book PYTHON=python{NEWEST[0]}.{NEWEST[1]}"
        )
    inputs = [pins.read_bytes(), (ROOT / "pyproject.toml").read_bytes(), os.fsencode(ROOT)]
    stamp, digest = folder / "installed", hashlib.sha256(b"\0".join(inputs)).hexdigest()
    if identity(python_in(folder)) != identity(Path(sys.executable)) and folder.exists():
        shutil.rmtree(folder)
    if stamp.exists() and stamp.read_text(encoding="utf-8") == digest:
        return
    print(f"Installing {pins} in {folder}, for Python {sys.version.split()[0]}", flush=True)
    stamp.unlink(missing_ok=True)
    venv.create(folder, symlinks=os.name != "nt", with_pip=True)
    install_pins(folder, pins)
    stamp.write_text(digest, encoding="utf-8")


if __name__ == "__main__":
    install(*map(Path, sys.argv[1:]))
