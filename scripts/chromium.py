"""Finds a browser for the tests, or installs one."""

import os
import shutil

from .workspace import apt_install, run, say

NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]


def _find() -> str | None:
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)


def browser_environment() -> dict[str, str]:
    """`CHROMIUM` is the browser's path, or empty for Playwright's own."""
    if not _find():
        say("Installing Chromium")
        if not apt_install("chromium", "fonts-liberation"):
            run("playwright", "install", "chromium")
    return {"CHROMIUM": _find() or ""}
