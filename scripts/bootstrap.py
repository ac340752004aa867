"""Sets up this checkout: system libraries, `.venv` and the compiled core.

Each step is skipped where it is already done, so `project.py` runs this before every command.
"""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 (this runs before pip checks the version)
    sys.exit("FeAVL Explorer needs Python 3.11 or later. Run this script with a newer one.")

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed-from.txt"
NOT_COMPILED = VENV / "not-compiled.txt"  # the digest of the sources that last failed to compile

DISPLAY_CHECK = runpy.run_path(str(ROOT / "explorer/ui/display_check.py"))
Package = DISPLAY_CHECK["Package"]
FONT = Package("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")
FONT_FOLDERS = ["/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"]
MONO_FONT = Package("fonts-dejavu-core", "dejavu-sans-mono-fonts", "ttf-dejavu")
TEST_FONTS = {"DejaVuSans.ttf": FONT, "DejaVuSansMono.ttf": MONO_FONT}  # see tests/fonts.conf
ENSUREPIP = Package(f"python3.{sys.version_info.minor}-venv", "python3", "python")
TEST_PROGRAMS = {
    "Xvfb": Package("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"),
    "dot": Package("graphviz", "graphviz", "graphviz"),
    "xauth": Package("xauth", "xorg-x11-xauth", "xorg-xauth"),
    "xdotool": Package("xdotool", "xdotool", "xdotool"),
}


def say(message: str) -> None:
    print(f"set-up: {message}", file=sys.stderr, flush=True)


def succeeds(*command: str | Path, quiet: bool = False) -> bool:
    environment = {**os.environ, "FEAVL_PURE": "0"}  # we ask about the build, not the user's choice
    try:
        done = subprocess.run(
            command, cwd=ROOT, env=environment, stdin=subprocess.DEVNULL, capture_output=quiet
        )
    except OSError:
        return False
    return done.returncode == 0


def has_font(pattern: str) -> bool:
    folders = [Path(folder).expanduser() for folder in FONT_FOLDERS]
    return any(any(folder.rglob(pattern)) for folder in folders)


def lacking(purpose: str) -> dict[str, tuple[str, str, str]]:
    """What the system lacks for this purpose, and the package that brings each."""
    absent = {}
    if not STAMP.exists() and find_spec("ensurepip") is None:
        absent["Python's venv module"] = ENSUREPIP
    if purpose in {"run", "test", "folder"}:
        wayland = ["wayland"] if os.getenv("WAYLAND_DISPLAY") else []
        absent |= DISPLAY_CHECK["missing"]("base", "xcb", *wayland)
        if not has_font("*.[ot]t[fc]"):
            absent["a font"] = FONT
    if purpose == "test":
        absent |= {name: item for name, item in TEST_PROGRAMS.items() if not shutil.which(name)}
        absent |= {name: item for name, item in TEST_FONTS.items() if not has_font(name)}
    return absent


def install_system_packages(purpose: str) -> None:
    """Installs them where that needs no password, and otherwise prints the command."""
    absent = lacking(purpose)
    if not absent:
        return
    command = DISPLAY_CHECK["install_command"](absent.values())
    sudo = ["sudo", "-n"] if os.geteuid() else []
    if command and (not sudo or succeeds(*sudo, "true", quiet=True)):
        say(f"installing {', '.join(absent)}")
        as_root = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive"]
        if command[0] == "apt-get":
            succeeds(*as_root, "apt-get", "update", "-qq")
        if succeeds(*as_root, *command):
            return
    say(f"this system lacks {', '.join(absent)}; {DISPLAY_CHECK['advice'](absent.values())}")


def install_project() -> None:
    # The path counts too: an editable install and its scripts do not survive a move.
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "setup.py"))
    wanted = hashlib.sha256(os.fsencode(ROOT) + recipe).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == wanted:
        return
    if not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        say("making .venv")
        if not succeeds(sys.executable, "-m", "venv", "--clear", VENV):
            sys.exit("set-up: .venv could not be made. Mend the error above, then try again.")
    say("installing the dependencies and compiling the core (a minute or two)")
    if not succeeds(PYTHON, "-m", "pip", "install", "-q", "--editable", ".[dev]"):
        sys.exit("set-up: pip failed. Mend the error above, then try again.")
    STAMP.write_text(wanted)


def install_extra(name: str) -> None:
    """Only the extra's own packages, since installing the project again would compile it again."""
    import tomllib  # here, so that an older Python gets as far as the check of its version

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if not succeeds(PYTHON, "-m", "pip", "install", "-q", *project["optional-dependencies"][name]):
        sys.exit("set-up: pip failed. Mend the error above, then try again.")


def core_is_built() -> bool:
    check = "import runpy; exit(not runpy.run_path('explorer/core/compilation.py')['COMPILED'])"
    return succeeds(PYTHON, "-c", check)


def build_core(retry: bool) -> None:
    """Without `retry`, sources that failed once are left, so no compiler means no wait."""
    if core_is_built():
        return
    digest = runpy.run_path(str(ROOT / "explorer/core/compilation.py"))["digest"]()
    if not retry and NOT_COMPILED.exists() and NOT_COMPILED.read_text() == digest:
        return
    say("compiling the core")
    succeeds(PYTHON, "setup.py", "--quiet", "build_ext", "--inplace")
    if core_is_built():
        NOT_COMPILED.unlink(missing_ok=True)
    else:
        NOT_COMPILED.write_text(digest)
        say("going on with the interpreted core, which is slower; see docs/install.md")


def set_up(purpose: str) -> None:
    """The purpose is "build", "folder", "lint", "run" or "test"."""
    if sys.platform.startswith("linux"):
        install_system_packages(purpose)
    install_project()
    if purpose != "lint":
        build_core(retry=purpose != "run")
