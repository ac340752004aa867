"""Parsing a user's Python, on any thread."""

import ast
import threading

# Python 3.11 and early 3.12 keep one depth counter for all threads that build a syntax tree, and
# raise SystemError if a garbage collection lets another in meanwhile.
_PARSING = threading.Lock()


def parsed(source: str, file: str = "<unknown>") -> ast.Module:
    with _PARSING:
        return ast.parse(source, file)
