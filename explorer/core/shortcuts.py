"""What `shortcuts.pxd` does in C. Interpreted, the results are the same and come more slowly."""

from array import array


def push(column: "array[int]", value: int) -> None:
    """Append a number that fits the column."""
    column.append(value)


def untrack(value: object) -> None:
    """Spare the garbage collector a value that is part of no cycle, as CPython does for tuples."""
