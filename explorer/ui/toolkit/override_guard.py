"""Keeps a fault in an event handler from ending the process.

PySide 6.12 on Python 3.11 crashes when an exception that the interpreter raised itself, as for a
division by zero, leaves a method that Qt has called. So no handler lets one out.
"""

import sys
from collections.abc import Callable
from functools import wraps
from types import FunctionType
from typing import Any

from PySide6.QtCore import QObject

_ANSWERING = ("event", "eventFilter", "viewportEvent")  # these say whether they handled it


def guard_overrides() -> None:
    """In every class of this package that has been imported so far."""
    pending: list[type] = [QObject]
    for kind in pending:
        pending += type.__subclasses__(kind)
        if kind.__module__.startswith("explorer."):
            for name, method in list(vars(kind).items()):
                plain = isinstance(method, FunctionType) and not hasattr(method, "__wrapped__")
                if plain and (name in _ANSWERING or name.endswith("Event")):
                    setattr(kind, name, _guarded(method, False if name in _ANSWERING else None))


def _guarded(handler: Callable[..., Any], answer: bool | None) -> Callable[..., Any]:
    @wraps(handler)
    def guarded(*arguments: Any) -> Any:
        try:
            return handler(*arguments)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return answer

    return guarded
