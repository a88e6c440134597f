"""`make figures`: run the chapters that draw the paper's figures, to write their files."""

import jupytext
import papermill

from booktools import runs

CHAPTERS = "lifetimes", "seasons", "winter", "extinction", "swarming"
FOLDER = runs.ROOT / "_build" / "figures"

if __name__ == "__main__":
    runs.use_this_checkout()
    for name in CHAPTERS:
        papermill.execute_notebook(
            jupytext.read(runs.ROOT / "notebooks" / f"{name}.py"),
            None,
            {"figure_dir": str(FOLDER)},
            progress_bar=False,
            config=runs.ENCRYPTED,
        )
    print(f"Wrote {FOLDER}")
