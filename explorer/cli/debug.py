"""`feavl debug`: the report on a user's balancing code, for a terminal."""

import json
from collections.abc import Iterator

from explorer.lab.debugging.report import Report


def as_json(report: Report) -> str:
    return json.dumps({key: getattr(report, key) for key in ("fault", "text", "message", "line")})


def in_lines(report: Report) -> Iterator[str]:
    yield report.message
    lines = report.source.split("\n")
    if report.line and report.line <= len(lines):
        yield f"{report.path}:{report.line}: {lines[report.line - 1].expandtabs().strip()[:200]}"
    for name, shape in report.shapes:
        yield f"  {name:12}{shape}"
