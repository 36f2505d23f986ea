"""`npm run bench`: every benchmark. Name some to run only those."""

import sys

from .setup import REQUIREMENTS, pip_install, set_up
from .workspace import LOCAL, once, run, run_named

PEERS = LOCAL / "peers"


def fit() -> None:
    requirements = REQUIREMENTS / "peers.txt"
    once(
        "Installing the calculators that we compare with",
        [requirements],
        PEERS / ".installed",
        lambda: pip_install("--no-deps", "--upgrade", f"--target={PEERS}", f"-r{requirements}"),
    )
    run("tsx", "test/bench/fit.ts", env={"PYTHONPATH": str(PEERS)})


if __name__ == "__main__":
    run_named({"fit": fit}, sys.argv[1:], prepare=set_up)
