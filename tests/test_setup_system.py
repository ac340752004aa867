"""The checks for a display and system libraries, and the step that installs them."""

import os
import runpy
import shutil
import socket
import subprocess
import sys

import pytest
from places import ROOT

from explorer.ui import display_check

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux is checked")

CURSOR = display_check.LIBRARIES["xcb"]["libxcb-cursor.so.0"]


@pytest.fixture(autouse=True)
def no_desktop(monkeypatch):
    names = ["DISPLAY", "QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "XDG_SESSION_TYPE"]
    for name in names:
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def dead_display():
    """A display whose port is ours, and where nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1] - 6000}"


@pytest.fixture
def live_display():
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    # With -terminate, a check that hung up would take the server away from Qt.
    command = ["Xvfb", "-displayfd", "1", "-terminate", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """Makes stand-in programs, the only ones on the PATH. They log their calls."""
    (tmp_path / "env").symlink_to(shutil.which("env"))
    monkeypatch.setenv("PATH", str(tmp_path))
    log = tmp_path / "log"
    log.touch()

    def add(name, status=0):
        (tmp_path / name).write_text(f'#!/bin/sh\necho "{name} $*" >> "{log}"\nexit {status}\n')
        (tmp_path / name).chmod(0o755)
        return log

    return add


def in_a_process(then="", **environment):
    code = f"from explorer.ui.display_check import problem; print(problem())\n{then}"
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=ROOT, env={**os.environ, **environment}, text=True
    ).splitlines()


def test_no_display():
    assert "neither DISPLAY nor WAYLAND_DISPLAY" in display_check.problem()


@pytest.mark.parametrize("platform", ["offscreen", "minimal:enable_fonts", "xcb;offscreen"])
def test_some_platforms_need_no_display(monkeypatch, platform):
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    assert display_check.problem() is None


@pytest.mark.parametrize("system", ["darwin", "win32"])
def test_other_systems_are_left_to_qt(monkeypatch, system):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        assert display_check.problem() is None


def test_a_display_that_nobody_answers_on(monkeypatch, dead_display):
    monkeypatch.setenv("DISPLAY", dead_display)
    assert f"DISPLAY='{dead_display}'" in display_check.problem()


def test_qt_starts_after_the_check(live_display):
    start = "from PySide6.QtGui import QGuiApplication as A; print(A([]).platformName())"
    assert in_a_process(start, DISPLAY=live_display) == ["None", "xcb"]


def test_a_dead_wayland_display_falls_back_to_x(live_display, tmp_path):
    assert in_a_process(DISPLAY=live_display, WAYLAND_DISPLAY=str(tmp_path / "gone")) == ["None"]


def test_wayland(monkeypatch, tmp_path):
    monkeypatch.setitem(display_check.LIBRARIES, "wayland", {})
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("WAYLAND_DISPLAY", "w")
    assert "WAYLAND_DISPLAY='w'" in display_check.problem()
    with socket.socket(socket.AF_UNIX) as server:
        server.bind(str(tmp_path / "w"))
        server.listen()
        assert display_check.problem() is None


@pytest.mark.parametrize(
    ("manager", "ending"),
    [
        ("apt-get", "apt-get install -y --no-install-recommends libxcb-cursor0"),
        ("dnf", "dnf install -y xcb-util-cursor"),
        ("pacman", "pacman -S --needed --noconfirm xcb-util-cursor"),
        ("unknown", "your system's package manager"),
    ],
)
def test_a_missing_library_is_named(programs, tmp_path, dead_display, manager, ending):
    programs(manager)
    (tmp_path / "libxcb-cursor.so.0").touch()  # found first, and cannot be loaded
    (line,) = in_a_process(DISPLAY=dead_display, LD_LIBRARY_PATH=str(tmp_path))
    assert "libxcb-cursor.so.0" in line
    assert line.endswith(ending)


def test_a_library_that_this_qt_does_without_is_not_asked_for(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setitem(display_check.LIBRARIES["base"], "libunneeded.so.0", CURSOR)
    assert display_check.problem() is None


class TestBootstrap:
    INSTALL = "apt-get install -y --no-install-recommends libxcb-cursor0"

    @pytest.fixture
    def install(self, monkeypatch):
        function = runpy.run_path(str(ROOT / "scripts/bootstrap.py"))["install_system_packages"]

        def run(user, absent):
            monkeypatch.setattr(os, "geteuid", lambda: user)
            monkeypatch.setitem(function.__globals__, "lacking", lambda purpose: absent)
            function("run")

        return run

    def test_root_installs(self, install, programs):
        log = programs("apt-get")
        install(0, {"cursor": CURSOR})
        assert log.read_text().splitlines() == ["apt-get update -qq", self.INSTALL]

    def test_sudo_is_used_where_it_asks_for_no_password(self, install, programs):
        programs("apt-get")
        log = programs("sudo")
        install(1000, {"cursor": CURSOR})
        last = log.read_text().splitlines()[-1]
        assert last == f"sudo -n env DEBIAN_FRONTEND=noninteractive {self.INSTALL}"

    def test_otherwise_the_command_is_printed(self, install, programs, capsys):
        programs("apt-get")
        log = programs("sudo", status=1)
        install(1000, {"cursor": CURSOR})
        assert log.read_text() == "sudo -n true\n"
        assert capsys.readouterr().err.endswith(f"sudo apt-get update && sudo {self.INSTALL}\n")

    def test_a_failed_install_prints_the_command(self, install, programs, capsys):
        programs("apt-get", status=100)
        install(0, {"cursor": CURSOR})
        assert capsys.readouterr().err.endswith(f"run: apt-get update && {self.INSTALL}\n")

    def test_nothing_runs_where_nothing_lacks(self, install, programs):
        log = programs("apt-get")
        install(0, {})
        assert log.read_text() == ""
