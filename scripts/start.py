"""`npm start`: opens JupyterLab on the example notebook. Options go on to JupyterLab."""

import os
import shutil
import sys

from . import lab
from .setup import set_up
from .workspace import LOCAL, PYTHON, ROOT, say

HOME = LOCAL / "lab"


def main() -> None:
    set_up()
    environment = lab.environment(HOME)
    for example in (ROOT / "examples").glob("*.ipynb"):
        if not (HOME / "notebooks" / example.name).exists():
            shutil.copy(example, HOME / "notebooks")
    say("Starting JupyterLab. Open Spark Sizing in the left sidebar; Ctrl+C stops it.")
    options = ["--LabApp.default_url=/lab/tree/first-plan.ipynb", *sys.argv[1:]]
    os.execve(PYTHON, lab.command(HOME, options), environment)


if __name__ == "__main__":
    main()
