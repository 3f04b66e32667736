"""The `ringless` command, which is also `python -m ringless`."""

import signal
import sys

from . import _core


def main() -> None:
    # The command handles Ctrl-C itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.run_command(["ringless", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
