import random

import numpy as np

from explorer.scene.versions.folded_rows import Folds


def test_folds_agree_with_a_list_of_lines():
    rng, folds = random.Random(1), Folds()
    group = list(range(30))  # rows with the same number share a line
    for fresh in range(100, 40_000, 100):
        start, stop = sorted(rng.sample(range(len(group) + 1), 2))
        action = rng.choice(["fold", "unfold", "insert", "keep"])
        if action == "fold":
            folds.fold(start, stop)
            group[start:stop] = [fresh] * (stop - start)
        elif action == "unfold":
            folds.unfold(start, stop)
            group[start:stop] = range(fresh, fresh + stop - start)
        elif action == "insert" and len(group) < 90:
            folds.insert(start)
            group.insert(start, fresh)
        elif action == "keep":
            kept = [rng.random() < 0.3 for _ in group]
            folds.keep_only(np.array(kept))
            group = [fresh + row if keep else -1 for row, keep in enumerate(kept)]
        starts = [row for row in range(len(group)) if not row or group[row] != group[row - 1]]
        lines = [range(a, b) for a, b in zip(starts, [*starts[1:], len(group)], strict=True)]
        assert [folds.rows_of(line) for line in range(folds.lines(len(group)))] == lines
        assert all(folds.line_of(row) == k for k, rows in enumerate(lines) for row in rows)
