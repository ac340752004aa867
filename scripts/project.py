"""The commands of a checkout, the same on every system. Each first sets up what it needs.

run [ARGUMENT...]   open the window, or run any other `feavl` command
test [ARGUMENT...]  run every test, or what these arguments of pytest choose
lint                run ruff, mypy and import-linter
build               only make .venv and compile the core
folder              build dist/feavl, which runs with no Python installed
check-folder        test dist/feavl away from the checkout
"""

import os
import signal
import subprocess
import sys
from pathlib import Path

import bootstrap
from bootstrap import PYTHON, ROOT


def call(*command: str | Path, **environment: str) -> int:
    return subprocess.call(command, cwd=ROOT, env={**os.environ, **environment})


def run(*arguments: str) -> int:
    bootstrap.set_up("run")
    command = [str(PYTHON), "-P", "-m", "explorer", *arguments]  # in the user's current folder
    if os.name == "posix":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for feavl to act on
    return subprocess.call(command)


def test(*arguments: str) -> int:
    bootstrap.set_up("test")
    if os.name == "nt":
        os.environ["PYTHONUTF8"] = "1"  # the tests write their sample files in the default encoding
    pytest = PYTHON, "-m", "pytest", "-q"
    if arguments:
        return call(*pytest, *arguments)
    # Where PYTHONDONTWRITEBYTECODE is set, each process that a test starts would compile anew.
    call(PYTHON, "-m", "compileall", "-q", "-j", "0", "explorer")
    parallel = *pytest, "-n", os.getenv("JOBS", "2"), "--dist", "worksteal"
    status = call(*parallel)
    if status or not bootstrap.core_is_built():  # then the core has been tested interpreted
        return status
    return call(*parallel, "tests/core", FEAVL_PURE="1")


def lint() -> int:
    bootstrap.set_up("lint")
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["lint-imports"],
    ]
    failed = [name for name, *words in checks if call(PYTHON.with_name(name), *words)]
    return 1 if failed else 0


def build() -> int:
    bootstrap.set_up("build")
    return 0


def folder() -> int:
    bootstrap.set_up("folder")
    if not bootstrap.core_is_built():
        sys.exit("The folder needs the compiled core. Install a C compiler; see docs/install.md.")
    bootstrap.install_extra("folder")
    options = "--noconfirm", "--log-level", "WARN", "scripts/folder/feavl.spec"
    status = call(PYTHON, "-m", "PyInstaller", *options, FEAVL_PURE="0")
    if not status:
        print(f"Built {ROOT / 'dist' / 'feavl'}. Hand out the whole folder.")
    return status


def check_folder() -> int:
    bootstrap.set_up("run")
    return call(PYTHON, "scripts/folder/check.py", "dist/feavl")


def main(words: list[str]) -> int:
    with_arguments = {"run": run, "test": test}
    plain = {"lint": lint, "build": build, "folder": folder, "check-folder": check_folder}
    name, *arguments = words or [""]
    if name in with_arguments:
        return with_arguments[name](*arguments)
    if name in plain and not arguments:
        return plain[name]()
    asked = name in {"-h", "--help"}
    print(__doc__, file=sys.stdout if asked else sys.stderr)
    return 0 if asked else 2


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
