"""Says why the window cannot open, before Qt aborts the process for the same reason.

`scripts/bootstrap.py` runs this file before anything is installed, so it imports only the
standard library.
"""

import ctypes
import os
import shutil
import socket
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple


class Package(NamedTuple):
    """A system package, as each package manager calls it."""

    apt: str
    dnf: str
    pacman: str


INSTALLERS = {
    "apt": ["apt-get", "install", "-y", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}

# What PySide6's wheels link to and do not ship: always, and for each platform plugin.
LIBRARIES = {
    "base": {
        "libEGL.so.1": Package("libegl1", "libglvnd-egl", "libglvnd"),
        "libGL.so.1": Package("libgl1", "libglvnd-glx", "libglvnd"),
        "libX11.so.6": Package("libx11-6", "libX11", "libx11"),
        "libdbus-1.so.3": Package("libdbus-1-3", "dbus-libs", "dbus"),
        "libfontconfig.so.1": Package("libfontconfig1", "fontconfig", "fontconfig"),
        "libfreetype.so.6": Package("libfreetype6", "freetype", "freetype2"),
        "libglib-2.0.so.0": Package("libglib2.0-0", "glib2", "glib2"),
        "libgthread-2.0.so.0": Package("libglib2.0-0", "glib2", "glib2"),
        "libxkbcommon.so.0": Package("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
        "libz.so.1": Package("zlib1g", "zlib", "zlib"),
        "libzstd.so.1": Package("libzstd1", "libzstd", "zstd"),
    },
    "xcb": {
        "libX11-xcb.so.1": Package("libx11-xcb1", "libX11-xcb", "libx11"),
        "libxcb-cursor.so.0": Package("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
        "libxcb-icccm.so.4": Package("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
        "libxcb-image.so.0": Package("libxcb-image0", "xcb-util-image", "xcb-util-image"),
        "libxcb-keysyms.so.1": Package("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
        "libxcb-randr.so.0": Package("libxcb-randr0", "libxcb", "libxcb"),
        "libxcb-render-util.so.0": Package(
            "libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"
        ),
        "libxcb-render.so.0": Package("libxcb-render0", "libxcb", "libxcb"),
        "libxcb-shape.so.0": Package("libxcb-shape0", "libxcb", "libxcb"),
        "libxcb-shm.so.0": Package("libxcb-shm0", "libxcb", "libxcb"),
        "libxcb-sync.so.1": Package("libxcb-sync1", "libxcb", "libxcb"),
        "libxcb-util.so.1": Package("libxcb-util1", "xcb-util", "xcb-util"),
        "libxcb-xfixes.so.0": Package("libxcb-xfixes0", "libxcb", "libxcb"),
        "libxcb-xkb.so.1": Package("libxcb-xkb1", "libxcb", "libxcb"),
        "libxcb.so.1": Package("libxcb1", "libxcb", "libxcb"),
        "libxkbcommon-x11.so.0": Package(
            "libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"
        ),
    },
    "wayland": {
        "libwayland-client.so.0": Package("libwayland-client0", "libwayland-client", "wayland"),
        "libwayland-cursor.so.0": Package("libwayland-cursor0", "libwayland-cursor", "wayland"),
    },
}
PLUGINS = {"base": "libqoffscreen.so", "xcb": "libqxcb.so", "wayland": "libqwayland*.so"}


def problem() -> str | None:
    """One line on why the window cannot open, or None where it can."""
    if not sys.platform.startswith("linux"):
        return None
    platforms = _platforms()
    if not platforms:
        return (
            "there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set); "
            "start from a desktop, or connect with ssh -X"
        )
    reasons = []
    for platform in platforms:  # Qt takes the first that works
        reason = _library_problem(platform) or _display_problem(platform)
        if reason is None:
            return None
        reasons.append(reason)
    return reasons[0]


def missing(*groups: str) -> dict[str, Package]:
    """The libraries of these groups that cannot be loaded."""
    wanted = {name: package for group in groups for name, package in LIBRARIES[group].items()}
    return {name: package for name, package in wanted.items() if not _loads(name)}


def install_command(packages: Iterable[Package]) -> list[str]:
    """The command that installs packages as root; empty with an unknown package manager."""
    for manager, command in INSTALLERS.items():
        if shutil.which(command[0]):
            return [*command, *sorted({getattr(package, manager) for package in packages})]
    return []


def advice(packages: Iterable[Package]) -> str:
    """What to do about missing packages. It ends in a command to paste, where one is known."""
    command = " ".join(install_command(packages))
    if not command:
        return "install that with your system's package manager"
    sudo = "sudo " if os.geteuid() else ""
    # A new Debian system has no package lists yet.
    update = f"{sudo}apt-get update && " if command.startswith("apt-get") else ""
    return f"run: {update}{sudo}{command}"


def _platforms() -> list[str]:
    """The platform plugins that Qt would try, in its order."""
    chosen = [entry.partition(":")[0] for entry in os.getenv("QT_QPA_PLATFORM", "").split(";")]
    if any(chosen):
        return ["wayland" if name.startswith("wayland") else name for name in chosen if name]
    wayland = os.getenv("WAYLAND_DISPLAY") or os.getenv("XDG_SESSION_TYPE") == "wayland"
    return (["wayland"] if wayland else []) + (["xcb"] if os.getenv("DISPLAY") else [])


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _library_problem(platform: str) -> str | None:
    group = platform if platform in LIBRARIES else "base"
    absent = missing("base", group)
    if not absent or _qt_manages(group):
        return None
    return f"Qt needs {', '.join(absent)}, which this system lacks; {advice(absent.values())}"


def _qt_manages(group: str) -> bool:
    """Whether this Qt does without our list: other versions and builds link differently."""
    spec = find_spec("PySide6")
    if spec is None or spec.origin is None:
        return False
    folder = Path(spec.origin).parent / "Qt" / "plugins" / "platforms"
    if not folder.is_dir():
        return True  # not a wheel: the distribution that built it brings its libraries
    return any(_loads(str(plugin)) for plugin in folder.glob(PLUGINS[group]))


def _display_problem(platform: str) -> str | None:
    if platform == "xcb" and not _x_answers():
        variable = "DISPLAY"
    elif platform == "wayland" and not _wayland_answers():
        variable = "WAYLAND_DISPLAY"
    else:
        return None
    return (
        f"no display accepts a connection at {variable}={os.getenv(variable, '')!r}; "
        "start from a desktop, or set it to a display that is running"
    )


def _x_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # this Qt has its own copy, so we cannot tell
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server resets when its last client leaves, and would turn Qt away meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def _wayland_answers() -> bool:
    if os.getenv("WAYLAND_SOCKET"):
        return True  # already connected, by the parent process
    path = Path(os.getenv("XDG_RUNTIME_DIR", ""), os.getenv("WAYLAND_DISPLAY") or "wayland-0")
    with socket.socket(socket.AF_UNIX) as probe:
        probe.settimeout(2)
        try:
            probe.connect(str(path))
        except OSError:
            return False
    return True
