"""Where things live in a checkout, and steps that are skipped while their inputs stand."""

import hashlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
#: Everything that the scripts keep between runs. Safe to delete.
LOCAL = ROOT / ".local"


def say(message: str) -> None:
    print(f"[spark-sizing] {message}", flush=True)


def run(*command: str | Path, env: Mapping[str, str] | None = None) -> None:
    """Runs a command with the checkout's tools first on the path, and exits if it fails."""
    tools = [VENV / "bin", ROOT / "node_modules" / ".bin", os.environ["PATH"]]
    path = os.pathsep.join(map(str, tools))
    done = subprocess.run(command, cwd=ROOT, env={**os.environ, "PATH": path, **(env or {})})
    if done.returncode != 0:
        sys.exit(f"[spark-sizing] Failed: {' '.join(map(str, command))}")


def _digest(inputs: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for top in inputs:
        for file in sorted(top.rglob("*")) if top.is_dir() else [top]:
            if file.is_file():
                digest.update(str(file).encode() + file.read_bytes())
    return digest.hexdigest()


def once(message: str, inputs: list[Path], stamp: Path, step: Callable[[], None]) -> None:
    """Runs `step` unless it has run with these inputs. Keep `stamp` inside the step's output."""
    if stamp.exists() and stamp.read_text() == _digest(inputs):
        return
    say(message)
    step()
    stamp.parent.mkdir(parents=True, exist_ok=True)
    stamp.write_text(_digest(inputs))
