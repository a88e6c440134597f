"""Time `make test` between two cold builds, in a fresh clone of the last commit."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]


def seconds(target: str, clone: str) -> float:
    """For a target that starts with nothing built."""
    subprocess.run(["make", "clean", "setup"], cwd=clone, check=True)
    start = time.perf_counter()
    subprocess.run(["make", target], cwd=clone, check=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    os.environ["REQUIRE_CHROMIUM"] = "1"  # or the browser's tests might be skipped
    with tempfile.TemporaryDirectory() as clone:
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        before, tests, after = (seconds(target, clone) for target in ("book", "test", "book"))
    print(f"Cold builds: {before:.0f} s and {after:.0f} s. Tests: {tests:.0f} s.")
    print(f"The tests take {2 * tests / (before + after):.1f} cold builds.")
