"""The lines that join the versions of the list, in the lanes left of their words."""

from bisect import bisect_left
from collections.abc import Collection

from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Point
from explorer.scene.versions.merge_lanes import MOST_LANES, MergeLanes
from explorer.scene.versions.outline import Outline, as_numpy
from explorer.scene.versions.sheet import HistoryDisplay

_ALL_LANES = 8  # beyond it, lanes that only pass through the view are left out
_WIDEST_SHARE = 0.18  # of the list's width, for the lanes


class LaneLines:
    """It is given the lines in view from the top down, each as its range of rows."""

    def __init__(self, outline: Outline, sheet: HistoryDisplay, palette: Palette) -> None:
        self.outline, self.sheet, self.palette = outline, sheet, palette
        self.half = sheet.row_height / 2
        self.radius = 5.5 * sheet.scale  # of a version's dot
        self._lines: list[Line] = []
        # The upright runs, by x, whether on the path, and whether dashed.
        self._runs: dict[tuple[float, bool, bool], list[list[float]]] = {}

    def dot_x(self, version: int) -> float:
        raise NotImplementedError

    def words_x(self, version: int) -> float:
        raise NotImplementedError

    def draw(self, rows: range, y: float) -> float:
        """Returns the x at which the lines meet a version's dot, or a fold's box."""
        raise NotImplementedError

    def draws_link(self, version: int, other: int) -> bool:
        return False

    def lines(self) -> list[Line]:
        upright = [
            self._styled(((x, top), (x, bottom)), on, dashed)
            for (x, on, dashed), runs in self._runs.items()
            for top, bottom in runs
        ]
        return [*self._lines, *upright]

    def _line(self, on: bool, *points: Point, dashed: bool = False) -> None:
        self._lines.append(self._styled(points, on, dashed))

    def _upright(self, on: bool, x: float, top: float, bottom: float, dashed: bool = False) -> None:
        runs = self._runs.setdefault((x, on, dashed), [])
        if runs and runs[-1][1] > top - 0.01:
            runs[-1][1] = bottom
        else:
            runs.append([top, bottom])

    def _styled(self, points: tuple[Point, ...], on: bool, dashed: bool) -> Line:
        palette = self.palette
        colour = palette.accent if on else palette.muted if dashed else palette.line
        width = (1.7 if on else 1.1) if dashed else 2.6 if on else 1.4
        return Line(points, colour, width, dashed, len(points) == 4)


class TreeLines(LaneLines):
    """For a history without merges, where a row is drawn from its own lane number alone."""

    def __init__(
        self, outline: Outline, sheet: HistoryDisplay, palette: Palette, shown: Collection[range]
    ) -> None:
        super().__init__(outline, sheet, palette)
        used = {outline.lane[outline.order[rows[0]]] for rows in shown} | {0}
        if max(used) > _ALL_LANES:
            self._lanes = sorted(used | {lane - 1 for lane in used if lane})
        else:
            self._lanes = list(range(max(used) + 1))
        gaps = max(1, len(self._lanes) - 1)
        self._step = min(16 * sheet.scale, _WIDEST_SHARE * sheet.width / gaps)
        self._path_rows = self._rows_of_path()

    def dot_x(self, version: int) -> float:
        return self._x(self.outline.lane[version])

    def words_x(self, version: int) -> float:
        """Labels line up, unless their lane is deep."""
        return self._x(max(self.outline.lane[version], self._lanes[:4][-1])) + 14 * self.sheet.scale

    def draw(self, rows: range, y: float) -> float:
        outline, half, number = self.outline, self.half, self.outline.order[rows[0]]
        lane, x = outline.lane[number], self.dot_x(number)
        for passing in self._lanes[: bisect_left(self._lanes, lane)]:
            self._upright(self._on_path(passing, rows[0]), self._x(passing), y - half, y + half)
        on = outline.holds(number, self.sheet.selected)
        if outline.branches(number):
            left = self._x(lane - 1)
            self._line(on, (left, y - half), (left + 2, y - 2), ((left + x) / 2, y), (x, y))
        elif number:
            self._line(on, (x, y - half), (x, y))
        if len(rows) == 1:
            if outline.last_child[number] >= 0:
                self._line(self._on_path(lane, rows[0] + 0.25), (x, y), (x, y + half))
        elif rows.stop < outline.rows:  # open the lanes that the next row expects
            below = outline.order[rows.stop]
            expected = range(lane, outline.lane[below] + (0 if outline.branches(below) else 1))
            for going in filter(expected.__contains__, self._lanes):
                on = self._on_path(going, rows.stop - 0.5)
                self._line(on, (x, y), (self._x(going), y + half))
        return x

    def _x(self, lane: int) -> float:
        column = min(bisect_left(self._lanes, lane), len(self._lanes) - 1)
        return 24 * self.sheet.scale + column * self._step

    def _rows_of_path(self) -> dict[int, tuple[float, float]]:
        """For each lane, the rows between which the path to the selection runs down it."""
        outline, path_rows = self.outline, {}
        path, lanes = outline.path(self.sheet.selected), as_numpy(outline.lane)
        for lane in self._lanes:
            first, stop = (bisect_left(path, k, key=lanes.__getitem__) for k in (lane, lane + 1))
            if first < stop:
                turn = outline.row[path[stop]] - 0.5 if stop < len(path) else outline.row[path[-1]]
                path_rows[lane] = float(outline.row[path[first]]), turn
        return path_rows

    def _on_path(self, lane: int, row: float) -> bool:
        """Whether the path to the selection runs down this lane at this height."""
        return (
            lane in self._path_rows and self._path_rows[lane][0] <= row <= self._path_rows[lane][1]
        )


class MergeLines(LaneLines):
    """For a history with merges. A track is dashed from its last version to the merge."""

    def __init__(
        self,
        outline: Outline,
        merges: MergeLanes,
        sheet: HistoryDisplay,
        palette: Palette,
        shown: Collection[range],
    ) -> None:
        super().__init__(outline, sheet, palette)
        self._merges, self.radius = merges, 4.5 * sheet.scale
        lanes = [lane for lane, tracks in enumerate(merges.tracks) if tracks]
        self._into = {
            row: {lane: track for lane in lanes if (track := merges.track_into(lane, row))}
            for row in {end for rows in shown for end in (rows.start, rows.stop)}
        }
        used = {merges.lane[merges.order[rows[0]]] for rows in shown}.union(*self._into.values())
        self._columns = {lane: column for column, lane in enumerate(sorted(used))}
        gaps = max(1, len(used) - 1)
        self._step = min(11 * sheet.scale, _WIDEST_SHARE * sheet.width / gaps)
        self._path_ends = self._ends_of_path(min(self._into, default=0))

    def dot_x(self, version: int) -> float:
        return self._x(self._merges.lane[version])

    def words_x(self, version: int) -> float:
        return self._x(MOST_LANES) + 12 * self.sheet.scale

    def draws_link(self, version: int, other: int) -> bool:
        return (self._merges.row[version], self._merges.row[other]) in self._merges.joined

    def draw(self, rows: range, y: float) -> float:
        number = self._merges.order[rows[0]]
        above, below = self._into[rows.start], self._into[rows.stop]
        own = 0 if len(rows) > 1 and 0 in above else self._merges.lane[number]
        centre = self._x(own)
        for row, tracks, edge in (
            (rows.start, above, y - self.half),
            (rows.stop, below, y + self.half),
        ):
            for lane, track in tracks.items():
                x, dashed = self._x(lane), row > track.tip
                if dashed:
                    on = self._merges.row[self.sheet.selected] in (track.tip, track.bottom)
                else:
                    on = row <= self._path_ends.get((lane, track.top), -1)
                if lane == own or above.get(lane) == below.get(lane):
                    self._upright(on, x, min(y, edge), max(y, edge), dashed)
                else:
                    bend = (x, edge), (x, y), (x, y), (centre, y)
                    self._line(on, *bend, dashed=dashed)
        if own == MOST_LANES:  # a stub stands for the track that found no room
            on = self.outline.holds(number, self.sheet.selected)
            self._line(on, (centre, y - 0.7 * self.half), (centre, y))
        return centre

    def _x(self, lane: int) -> float:
        column = self._columns.get(lane, len(self._columns) - 1)
        return 16 * self.sheet.scale + column * self._step

    def _ends_of_path(self, first_row: int) -> dict[tuple[int, int], int]:
        """By lane and top, the row down to which the path to the selection follows a track."""
        merges, ends = self._merges, {}
        row = merges.row[self.sheet.selected]
        while row >= max(1, first_row):
            lane = merges.lane[merges.order[row]]
            if track := merges.track_into(lane, row):
                ends[lane, track.top] = row
            row = track.top if track else merges.row[self.outline.parent[merges.order[row]]]
        return ends
