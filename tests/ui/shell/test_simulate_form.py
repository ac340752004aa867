from itertools import count

from explorer.formats import process_memory


def test_the_form_refuses_what_would_not_fit(ui, monkeypatch):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "1")
    ui.window.commands["simulate"].trigger()
    ui.fill(versions=100_000)
    assert "memory limit of 1 MB; simulate fewer versions" in ui.form.outcome.text()
    assert not ui.form.ok.isEnabled()
    assert len(ui.versions) == 9


def test_a_simulation_that_is_stopped_shows_what_it_made(ui, monkeypatch, qtbot):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "50")
    resident = count(0, 30 * 10**6)
    monkeypatch.setattr(process_memory, "usage", lambda: process_memory.Usage(0, next(resident)))
    ui.window.commands["simulate"].trigger()
    ui.submit(versions=2000)
    qtbot.waitUntil(lambda: ui.box is not None)
    assert "it was stopped at 90 MB" in ui.box.text()
    assert 9 < len(ui.session.outline) == len(ui.versions) < 2000
