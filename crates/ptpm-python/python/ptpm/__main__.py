"""The `ptpm` command."""

import signal
import sys

import ptpm._native as _native


def main() -> int:
    """Run the command on this process's arguments, and return its exit status."""
    # Python's own handler would only act once the command has returned.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["ptpm", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
