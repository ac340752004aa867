"""Where the programs of the built folder start: as `feavl`, or as one of its workers."""

import ctypes
import io
import os
import sys

from explorer.lab import child_process


def restore_library_path() -> None:
    """Keeps the folder's libraries from the system's programs that we start, such as git."""
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if usual := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = usual
        os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so a worker sets the path for itself


def run_command() -> int:
    from explorer.cli import main

    try:
        return main()
    except SystemExit as stop:  # from parsing the arguments
        return int(stop.code or 0)


def run_without_console() -> int:
    """On Windows such a program has no standard streams, so an error is shown in a box."""
    errors = io.StringIO()
    with open(os.devnull, "w", encoding="utf-8") as nowhere:
        sys.stdout, sys.stderr = nowhere, errors
        status = run_command()
    sys.stdout = sys.stderr = None
    if status and errors.getvalue():
        ctypes.windll.user32.MessageBoxW(None, errors.getvalue()[-2000:], "FeAVL Explorer", 0x10)
    return status


if __name__ == "__main__":
    restore_library_path()
    if sys.argv[1:2] == [child_process.WORKER_FLAG] and len(sys.argv) == 4:
        child_process.run_worker(*sys.argv[2:])
    elif sys.platform == "win32" and None in (sys.stdout, sys.stderr):
        sys.exit(run_without_console())
    else:
        sys.exit(run_command())
