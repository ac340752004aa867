"""A tracked file's history, from its git repository."""

from explorer.formats.readers.git.reader import read

__all__ = ["read"]
