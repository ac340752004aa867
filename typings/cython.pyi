"""The few names of Cython's pure-Python mode that the core uses; Cython ships no types."""

from collections.abc import Callable
from typing import TypeVar

_T = TypeVar("_T")

compiled: bool

def cclass(cls: _T) -> _T: ...
def no_gc(cls: _T) -> _T: ...
def freelist(size: int) -> Callable[[_T], _T]: ...
