"""The CSV file with a row for each file that was examined."""

from collections.abc import Sequence
from pathlib import Path

from explorer.formats.atomic_file import replacing
from explorer.lab.debugging.report import BALANCING_CHECKS, TREE_CHECKS, Report
from explorer.scene.findings.listing import Cells, Listing

_WORDS = {True: "true", False: "false", None: ""}


class MarkSheet:
    def __init__(self, path: Path, files: Sequence[str], of_trees: bool) -> None:
        """Raises ValueError for a bad path now, and not after a whole class has been examined."""
        if path.is_dir():
            raise ValueError(f"{path} is a folder; give --csv the name of a file")
        if not path.parent.is_dir():
            raise ValueError(f"{path} cannot be written, since there is no folder {path.parent}")
        # `--csv *.py` would take the first student's file for the sheet.
        if path.suffix.lower() in (".py", ".jsonl") or path in map(Path, files):
            raise ValueError(f"--csv would overwrite {path}; give it a name such as marks.csv")
        self._path, self._expected = path, TREE_CHECKS if of_trees else BALANCING_CHECKS
        self._rows: list[tuple[str, str, dict[str, bool], str]] = []

    def add(self, file: str, report: Report) -> None:
        self._rows.append((file, report.fault or "", report.checks, report.message))

    def write(self) -> None:
        """A check that a file does not have is an empty cell."""
        seen = dict.fromkeys(name for _, _, checks, _ in self._rows for name in checks)
        # Whole families, so that a formula finds its column whatever the class has handed in.
        families = [each for each in (BALANCING_CHECKS, TREE_CHECKS) if seen.keys() & each]
        usual = [name for family in families or [self._expected] for name in family]
        names = list(dict.fromkeys([*usual, *seen]))

        def cells(number: int) -> Cells:
            file, fault, checks, message = self._rows[number]
            return file, fault, *(_WORDS[checks.get(name)] for name in names), message

        columns = dict.fromkeys(("file", "fault", *names, "message"), 0)
        lines = Listing("Marks", columns, len(self._rows), cells).lines(",")
        with replacing(self._path) as temporary:
            temporary.write_bytes("".join(lines).encode(errors="backslashreplace"))
