"""How much the seeded random tests try. The variable EFFORT multiplies it."""

import os

EFFORT = int(os.getenv("EFFORT", "1"))


def spread(count, most):
    """Numbers below `count`, evenly apart, with the first and the last."""
    most = min(count, most * EFFORT)
    return [k * (count - 1) // max(1, most - 1) for k in range(most)]
