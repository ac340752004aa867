"""The trace of a version's edit."""

from explorer.core.history import Version
from explorer.core.trace.edit_trace import trace_edit
from explorer.core.trace.record import Trace


def trace_of(version: Version, expand: bool = False) -> Trace:
    """`Version.trace`, with the record of which nodes were made, rebuilt and dropped."""
    return trace_edit(version._rerun(), expand)
