"""Workspaces of format 1, as earlier releases saved them."""

from contextlib import closing

from explorer.formats.workspace import tables


def save_format_1(history, path):
    path.unlink(missing_ok=True)
    with closing(tables.create(path, len(history.versions))) as database:
        database.execute("BEGIN")
        tables.write_header(database, history, len(history.versions))
        tables.write_versions(database, history, 0, len(history.versions))
        database.execute("COMMIT")
