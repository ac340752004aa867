"""The size of a stored history, read from its tables without decoding an edit."""

import sqlite3

from explorer.formats.memory_estimate import Size

_STEP = 28  # the characters of a step's JSON besides its text, about

# A row of JSON is a step, or several with `],["` between them. Its length counts characters.
_TEXT = f"""
SELECT total(max(0, length(json) - {_STEP} * (1 + more))), total(more), total(creates) FROM (
    SELECT json, (length(json) - length(replace(json, '],["', ''))) / 4 AS more,
        (length(json) - length(replace(json, '["create"', ''))) / 9 AS creates
    FROM (
        SELECT CAST(edit AS TEXT) AS json FROM versions WHERE length(edit) > {2 * _STEP}
        UNION ALL SELECT CAST(data AS TEXT) FROM parts))
"""
_LENGTHS = """
SELECT count(*), total(length), coalesce(max(length), 0) FROM versions
WHERE typeof(length) = 'integer' AND length >= 0
"""


def stored_size(database: sqlite3.Connection) -> Size:
    """Nothing, where the tables cannot be read: the replay then finds out why."""
    try:
        versions, lengths, longest = database.execute(_LENGTHS).fetchone()
        characters, steps, strings = database.execute(_TEXT).fetchone()
    except sqlite3.Error:
        return Size()
    copied = lengths / max(1, strings)  # a version's length counts the strings that it shares too
    return Size(versions, longest, int(characters), int(steps), int(copied))
