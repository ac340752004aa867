"""Measured points, the slopes fitted to them, and their CSV."""

import csv
import io
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from statistics import linear_regression
from typing import NamedTuple

from explorer.core import COMPILED
from explorer.formats.export import replace_file
from explorer.lab.experiments.catalogue import ENGINE_TITLES, Experiment, Preset

HEADER = "experiment,preset,core,source,engine,n,x,x_is,y,y_is,operations,slope,skipped"
_FITTED_SPAN = 100  # below the top two decades, the fixed cost of a call hides the growth


class Point(NamedTuple):
    engine: str
    size: int
    x: float = 0
    y: float = 0
    operations: int = 0
    skipped: str = ""  # why there is no x and y


class Fit(NamedTuple):
    slope: float
    xs: tuple[float, float]  # the fitted line's ends
    ys: tuple[float, float]


@dataclass(eq=False)
class Result:
    experiment: Experiment
    preset: Preset
    points: list[Point] = field(default_factory=list)

    @property
    def heading(self) -> str:
        return self.experiment.heading(self.preset) + ("" if COMPILED else ", interpreted core")

    @property
    def complete(self) -> bool:
        experiment = self.experiment
        return len(self.points) == len(experiment.engines) * len(experiment.sizes(self.preset))

    def series(self, engine: str) -> list[Point]:
        return [point for point in self.points if point.engine == engine and not point.skipped]

    def fit(self, engine: str) -> Fit | None:
        """Least squares on the plot's own axes, so on log-log axes the slope is an exponent."""
        points = self.series(engine)
        there, back = (math.log, math.exp) if self.experiment.logarithmic else (float, float)
        if points and self.experiment.logarithmic:
            points = [point for point in points if point.size * _FITTED_SPAN >= points[-1].size]
        xs = [there(point.x) for point in points]
        if len(set(xs)) < 2:
            return None
        slope, intercept = linear_regression(xs, [there(point.y) for point in points])
        low, high = (back(intercept + slope * x) for x in (xs[0], xs[-1]))
        return Fit(slope, (points[0].x, points[-1].x), (low, high))

    def legend(self, engine: str) -> str:
        fit = self.fit(engine)
        return ENGINE_TITLES[engine] + (f": slope {fit.slope:z.2f}" if fit else "")

    def omissions(self) -> list[str]:
        """A sentence for each engine that has skipped points. Those are always its largest."""
        first = {point.engine: point for point in reversed(self.points) if point.skipped}
        return [
            f"Skipped {ENGINE_TITLES[engine]} from {self.experiment.varies} = "
            f"{first[engine].size:,}: {first[engine].skipped}."
            for engine in self.experiment.engines
            if engine in first
        ]


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def write_csv(results: Iterable[Result], path: Path) -> None:
    text = io.StringIO(newline="")
    table = csv.DictWriter(text, HEADER.split(","))
    table.writeheader()
    for result in results:
        table.writerows(_rows(result))
    replace_file(path, lambda stream: stream.write(text.getvalue().encode()))


def _rows(result: Result) -> Iterable[dict[str, object]]:
    experiment = result.experiment
    common = {"experiment": experiment.key, "x_is": experiment.across, "y_is": experiment.unit}
    for point in result.points:
        row: dict[str, object] = {
            **common,
            "preset": result.preset.name,
            "core": "compiled" if COMPILED else "interpreted",
            "source": "skipped" if point.skipped else "measured",
            "engine": point.engine,
            "n": experiment.length(result.preset, point.size),
            "skipped": point.skipped,
        }
        if not point.skipped:
            row.update(x=f"{point.x:.8g}", y=f"{point.y:.8g}", operations=point.operations)
            if fit := result.fit(point.engine):
                row["slope"] = f"{fit.slope:z.3f}"
        elif experiment.varies != "n":
            row["x"] = point.size
        yield row
    for engine, x, y in experiment.stated:
        yield {**common, "source": "paper", "engine": engine, "x": f"{x:.8g}", "y": f"{y:.8g}"}
