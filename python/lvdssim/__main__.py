"""The ``lvdssim`` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and returns its exit status."""
    # Python's handler would only record Ctrl-C, and act on it after the command has finished.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["lvdssim", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
