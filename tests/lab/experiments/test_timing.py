import csv
from dataclasses import replace
from itertools import count

import pytest

from explorer.cli.bench import _check_table, _table
from explorer.lab.experiments import timing
from explorer.lab.experiments.catalogue import EXPERIMENTS, PRESETS
from explorer.lab.experiments.results import HEADER, Point, Result, write_csv

QUICK = PRESETS["quick"]


class Machine:
    """Stands in for the time module."""

    def __init__(self, tick=1e-9, load=1):
        self.used, self.tick, self.load = 0.0, tick, load

    def process_time(self):
        self.used += self.tick / 1000
        return self.used // self.tick * self.tick

    def perf_counter(self):
        return self.used * self.load

    def work(self, microseconds):
        self.used += microseconds / 1e6


def timed(monkeypatch, machine, cost):
    monkeypatch.setattr(timing, "time", machine)
    numbers = count()

    def draw():
        machine.work(7)
        return (cost(next(numbers)),)

    return timing.measure(machine.work, draw, QUICK)


def test_waiting_for_the_processor_is_not_counted_but_noticed(monkeypatch):
    found = timed(monkeypatch, Machine(load=4), lambda k: 10)
    assert found == pytest.approx((10, 2000, 10, 10, 0.25), rel=0.001)


def test_the_spread_holds_a_slow_stretch(monkeypatch):
    found = timed(monkeypatch, Machine(), lambda k: 10 if k < 1000 else 30)
    assert (found.low, found.mean, found.high) == pytest.approx((10, 20, 30), rel=0.001)


@pytest.mark.parametrize("cost", [2, 5, 300, 40_000])
def test_a_clock_that_moves_every_16_ms_is_outlasted(monkeypatch, cost):
    found = timed(monkeypatch, Machine(tick=1 / 64), lambda k: cost)
    assert found.mean == pytest.approx(cost, rel=0.15)
    assert 0 < found.low <= found.mean <= found.high


@pytest.mark.parametrize(
    ("factor", "share", "cause"),
    [(1.1, 1, ""), (10**0.5, 1, "the spread allows ±0.50"), (1.1, 0.4, "the machine was busy")],
)
def test_a_noisy_slope_is_marked_everywhere(tmp_path, factor, share, cause):
    experiment = replace(EXPERIMENTS["edit"], engines=("avl",))
    sizes = experiment.sizes(QUICK)
    points = [Point("avl", n, n, n, 9, "", n / factor, n * factor, share) for n in sizes]
    result = Result(experiment, QUICK, points)
    assert result.legend("avl") == "AVL tree: slope 1.00" + "?" * bool(cause)
    table = "\n".join(_table(result))
    assert ("too noisy to trust" in table, "1.00?" in table) == (bool(cause), bool(cause))
    assert cause in table
    write_csv([result], tmp_path / "out.csv")
    lines = (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()
    assert lines[0].endswith(",slope,skipped,y_low,y_high,cpu_share,slope_doubt,noisy")
    row = next(csv.DictReader(lines))
    assert float(row["y_high"]) == pytest.approx(100 * factor)
    assert row["noisy"] == ("yes" if cause else "no")


def test_a_table_without_the_spread_is_still_known_as_ours(tmp_path):
    (tmp_path / "old.csv").write_text(HEADER + "\r\n")
    _check_table(tmp_path / "old.csv")
    (tmp_path / "old.csv").write_text(HEADER[1:])
    with pytest.raises(ValueError, match="holds something else"):
        _check_table(tmp_path / "old.csv")


def test_the_slowest_call_is_the_one_that_is_slow_every_time(monkeypatch):
    machine, repeats = Machine(), count()
    machine.thread_time_ns = lambda: round(machine.used * 1e9)
    monkeypatch.setattr(timing, "time", machine)

    def series():
        costs = [2] * 9 + [40] + [2] * 10
        costs[next(repeats)] = 900  # an interrupt
        return [(machine.work, (cost,)) for cost in costs]

    assert timing.slowest(series, QUICK) == (pytest.approx(40, abs=0.01), 20)
    machine.tick = 0.0156
    with pytest.raises(timing.Unmeasurable, match="too coarse"):
        timing.slowest(series, QUICK)
