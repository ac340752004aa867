"""The `feavl` command. Internal, but for `main`."""

import os
import sys
from collections.abc import Sequence

from explorer.cli.arguments import parse
from explorer.cli.terminal import complain, progress_on_terminal


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse(sys.argv[1:] if argv is None else list(argv))
    from explorer.cli import commands  # after parsing, so that --help is quick

    try:
        with progress_on_terminal(arguments.command != "window"):
            status: int = getattr(commands, f"run_{arguments.command}")(arguments) or 0
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes again as it exits, and would report the closed pipe then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except (ValueError, IndexError, OSError, MemoryError) as error:
        complain(error)
        return 1
    return status
