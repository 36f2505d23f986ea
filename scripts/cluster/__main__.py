"""`npm run cluster [-- HOME]`: runs the local cluster until it is interrupted."""

import signal
import sys
from pathlib import Path

from ..workspace import LOCAL, enter_venv, exit_on_signals, say
from .install import install


def main() -> None:
    install()
    enter_venv()
    from .daemons import running

    exit_on_signals()
    say("Starting the local cluster")
    with running(Path(sys.argv[1]).resolve() if sys.argv[1:] else LOCAL / "cluster") as layout:
        say(f"Livy (a stand-in): {layout.url('livy')}")
        say(f"YARN:              {layout.url('yarn')}")
        say(f"History Server:    {layout.url('history')}")
        say("Ready. Ctrl+C stops it.")
        signal.pause()


if __name__ == "__main__":
    main()
