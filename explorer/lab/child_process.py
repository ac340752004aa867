"""Starting a worker process, and making sure that it does not outlive its parent."""

import json
import os
import subprocess
import sys
import threading
from importlib import import_module
from typing import IO, Any

# The child finds modules where we do, and not in whatever folder it starts in.
_START = "import json, sys; task = json.loads(sys.argv[1]); sys.path[:] = task['path']; "
# A built folder has no Python to start, so its own program is started with this first argument.
WORKER_FLAG = "--worker"


def start(module: str, task: dict[str, Any], output: IO[bytes]) -> "subprocess.Popen[bytes]":
    """Call the module's `main(task)`. The output is a file, since an unread pipe could fill."""
    return subprocess.Popen(
        [*_command(module), json.dumps({**task, "path": sys.path}, default=str)],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=subprocess.STDOUT,
        start_new_session=True,  # Ctrl+C is for the parent to act on
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _command(module: str) -> list[str]:
    if not getattr(sys, "frozen", False):
        return [sys.executable, "-P", "-c", _START + f"from {module} import main; main(task)"]
    program = sys.executable
    if sys.platform == "win32":  # the program without a console may have no standard streams
        program = os.path.join(os.path.dirname(program), "feavl.exe")
    return [program, WORKER_FLAG, module]


def run_worker(module: str, words: str) -> None:
    """What the program of a built folder does with the arguments after `WORKER_FLAG`."""
    task = json.loads(words)
    sys.path += [folder for folder in task["path"] if folder not in sys.path]
    import_module(module).main(task)


def end_with_parent() -> None:
    """For the worker to call first."""
    threading.Thread(target=_wait_for_end, args=[_take_standard_input()], daemon=True).start()


def _take_standard_input() -> int:
    """Move the parent's pipe to a descriptor of our own, and leave the null device in its place.

    On Windows, loading NumPy or another extension can inspect standard input, and that waits
    for as long as another thread is reading it (numpy issue 24290).
    """
    pipe, null = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    return pipe


def _wait_for_end(pipe: int) -> None:
    """The parent holds the other end, which closes however the parent ends."""
    os.read(pipe, 1)
    os._exit(1)
