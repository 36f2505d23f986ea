"""`npm test`: every check, the quickest first. Name some to run only those."""

import sys
from collections.abc import Callable

from .chromium import browser_environment
from .setup import set_up
from .workspace import run, say


def lint() -> None:
    run("prettier", "--check", "--log-level=warn", ".")
    run("eslint", "--max-warnings=0", ".")
    run("ruff", "check", "--quiet")
    run("ruff", "format", "--check", "--quiet")
    run("mypy")


CHECKS: dict[str, Callable[[], None]] = {
    "lint": lint,
    "jest": lambda: run("jest"),
    "browser": lambda: run("playwright", "test", env=browser_environment()),
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(CHECKS):
        sys.exit(f"No such check: {', '.join(unknown)}. There are: {', '.join(CHECKS)}.")
    set_up()  # The build runs tsc.
    for name in names or CHECKS:
        say(f"Checking: {name}")
        CHECKS[name]()
    say("All checks passed.")


if __name__ == "__main__":
    main(sys.argv[1:])
