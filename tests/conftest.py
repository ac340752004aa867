import gc
import os
import tempfile
from pathlib import Path

import pytest
from clocks import WorkClock
from effort import EFFORT
from places import PUBLIC_DATA, ROOT

from explorer.core.support import progress
from explorer.lab import child_process

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["FONTCONFIG_FILE"] = str(ROOT / "tests" / "fonts.conf")  # subprocesses inherit it
if os.name == "nt":  # there, the offscreen platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%SYSTEMROOT%\Fonts"))


def pytest_make_parametrize_id(val, argname):
    """Bytes may hold the time, as gzip's do, and all processes must name a test alike.

    A test's name also goes into a variable of the environment, whose length Windows limits.
    """
    too_long = os.name == "nt" and isinstance(val, str) and len(val) > 1000
    return argname if too_long or isinstance(val, bytes) else None


def pytest_collection_finish():
    """Or every full collection of garbage would walk all the modules and all the tests."""
    gc.freeze()


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def private_home(homes, monkeypatch):
    """No test reads or writes the user's own settings."""
    home = Path(tempfile.mkdtemp(dir=homes))  # pytest would list all earlier ones to number it
    for variable in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(variable, str(home))
    return home


@pytest.fixture(autouse=True)
def work_clock(monkeypatch):
    monkeypatch.setattr(progress, "time", clock := WorkClock())
    return clock


@pytest.fixture
def short_search(monkeypatch):
    """The debugger's process tries a fifth as much on someone's own tree before it passes it."""
    limits = (
        "from explorer.lab.debugging.own_trees.search import TreeSearch as Search; "
        "Search.limits_for_keys, Search.limits_for_text = (2000, 3), (500, 2); "
    )
    if EFFORT == 1:
        monkeypatch.setattr(child_process, "_START", child_process._START + limits)


@pytest.fixture
def shared():
    """Finds a file of the public data that may lie beside the checkout."""

    def find(name):
        if not (PUBLIC_DATA / name).exists():
            pytest.skip(f"the public data file {name} is not beside this checkout")
        return PUBLIC_DATA / name

    return find
