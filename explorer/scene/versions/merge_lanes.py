"""Rows and lanes for a history with merges, in which each version stands below all that it merged.

No order that keeps subtrees together can do that once two branches have merged each other, so the
rows are in the order of making. A *track* is a line down one lane. It leaves a version, passes
through a run of that version's descendants, if any, and may end in a merge.
"""

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core import History
from explorer.core.interface import ledger, lenders_of
from explorer.core.support.progress import report

MOST_LANES = 24
"""Versions that find no lane free stand in this one, which has no tracks."""


def merged_by(history: History, version: int) -> list[int]:
    """A merge's other parents: its links, but for those that it only borrowed text from."""
    columns = ledger(history)
    links = columns.links.get(version, ())
    lenders = lenders_of(columns.edit[version]) if links else ()
    return [other for other in links if other not in lenders]


class LaneTrack(NamedTuple):
    """Three rows."""

    bottom: int  # of the merge that it ends in, or else `tip`
    tip: int  # of its last version, or else `top`
    top: int  # of the version that it leaves


class MergeLanes:
    """Each version's `row` and `lane`, and each lane's tracks from the top down."""

    def __init__(
        self,
        parent: NDArray[np.int32],
        nearest_shown: NDArray[np.int32],
        merges: Sequence[tuple[int, int]],
    ) -> None:
        """`merges` are pairs of a merge and a version that it merged, in ascending order."""
        shown = nearest_shown == np.arange(len(parent))
        order = np.flatnonzero(shown).astype(np.int32)
        row = (np.cumsum(shown) - 1).astype(np.int32)[nearest_shown]
        self.order, self.row = array("i", order.tobytes()), array("i", row.tobytes())
        self.first_merge = {source: merge for merge, source in reversed(merges)}
        self.tracks: list[list[LaneTrack]] = [[] for _ in range(MOST_LANES)]
        self.joined: set[tuple[int, int]] = set()  # the rows of the merges' links that have tracks
        self._free_from = [0] * MOST_LANES
        above = row[np.maximum(0, parent[order])]
        links = [(self.row[merge], self.row[source]) for merge, source in merges]
        self.lane = array("i", self._lay_tracks(above, links)[row].tobytes())

    def append(self, parent: int, continues: bool) -> None:
        """Add a version that merges nothing. It `continues` a parent that had no child."""
        row, top, lane = len(self.order), self.row[parent], self.lane[parent]
        self.order.append(len(self.row))
        self.row.append(row)
        if continues and lane < MOST_LANES and self._free_from[lane] == top:
            self.tracks[lane][-1] = LaneTrack(row, row, self.tracks[lane][-1].top)
            self._free_from[lane] = row
        else:
            lane = self._place(LaneTrack(row, row, top))
        self.lane.append(lane)

    def track_into(self, lane: int, row: int) -> LaneTrack | None:
        """The one that comes down a lane from the row above to this one."""
        tracks = self.tracks[lane] if lane < MOST_LANES else []
        at = bisect_left(tracks, row, key=attrgetter("bottom"))
        return tracks[at] if at < len(tracks) and tracks[at].top < row else None

    def _lay_tracks(
        self, above: NDArray[np.int32], links: list[tuple[int, int]]
    ) -> NDArray[np.int32]:
        """Returns each row's lane. Tracks that end first lie innermost, so that few cross."""
        rows, heir = np.arange(len(above), dtype=np.int32), _heirs(above, links)
        head = np.where(heir[above] == rows, above, rows)
        while ((higher := head[head]) != head).any():
            head = higher
        tips = np.flatnonzero(heir == len(above))
        ends = dict(zip(tips.tolist(), tips.tolist(), strict=True))
        waiting = []  # each track, and the row of its first version or -1
        for merge, source in links:
            if ends.get(source) == source:
                ends[source] = merge
            else:
                waiting.append((merge, source, source, -1))
        firsts = head[tips]
        waiting += zip(ends.values(), ends, above[firsts].tolist(), firsts.tolist(), strict=True)
        lanes = np.zeros(len(above), np.int32)
        for done, (bottom, tip, top, first) in enumerate(sorted(waiting)):
            if done % 4096 == 4095:
                report("Laying out the merges", done, len(waiting))
            lane = self._place(LaneTrack(bottom, tip, top), 1 if first else 0)
            if first > 0:
                lanes[first] = lane
        return lanes[head]

    def _place(self, track: LaneTrack, innermost: int = 1) -> int:
        """In the first lane that is free all the way. Lane 0 is kept for the root's track."""
        for lane in range(innermost, MOST_LANES):
            if self._free_from[lane] <= track.top:
                self.tracks[lane].append(track)
                self._free_from[lane] = track.bottom
                if track.tip < track.bottom:
                    self.joined.add((track.bottom, track.tip))
                return lane
        return MOST_LANES


def _heirs(above: NDArray[np.int32], links: list[tuple[int, int]]) -> NDArray[np.int32]:
    """For each row, the child that continues its track; for a leaf, the number of rows.

    That is the child that leads to the latest merge, or else the oldest.
    """
    heir = np.full(len(above), len(above), np.int32)
    np.minimum.at(heir, above[1:], np.arange(1, len(above), dtype=np.int32))
    heirs, parents, settled = heir.data, above.data, bytearray(len(above))
    for row, _ in reversed(links):
        while row and not settled[parent := parents[row]]:
            heirs[parent], settled[parent], row = row, 1, parent
    return heir
