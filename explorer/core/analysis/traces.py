"""The traces of a version's edits."""

from explorer.core.history import Version
from explorer.core.trace.edit_trace import trace_edit
from explorer.core.trace.record import Trace
from explorer.core.trace.series import EditSeries


def trace_of(version: Version, expand: bool = False) -> Trace:
    """`Version.trace`, with the record of which nodes were made, rebuilt and dropped."""
    return trace_edit(version._rerun(), expand)


def series_of(version: Version) -> EditSeries:
    """The same one edit at a time, in bounded memory."""
    return EditSeries(version._rerun())
